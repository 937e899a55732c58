"""Archive format 1: an uncompressed tar, in this order.

    format.json            {"format": "motionsearch-archive", "version": 1}
    originals/<sha256>     uploaded bytes
    clips/<n>.json         a Clip record
    clips/<n>.arrays       its Motion: `positions`, in the layout of `app.arrays`
    models/<n>.json        id, method, version, active, created_at, report
    models/<n>.arrays      the model
    pairs.json
    manifest.json          {"sha256": {member: digest}} for every member above

Features are left out, since they follow from the rest. So are keys and jobs.
"""

FORMAT = "motionsearch-archive"
VERSION = 1
HEADER, PAIRS, MANIFEST = "format.json", "pairs.json", "manifest.json"
