"""A puppet, or bare positions, as the bytes of each format."""

import base64
import io
import json
import struct
import warnings
import zipfile

import ezc3d
import numpy as np
from scipy.io import savemat
from scipy.spatial.transform import Rotation

from tests.formats.puppet import FPS


def numbers(values, separator=" "):
    return separator.join(f"{value:.7g}" for value in np.ravel(values))


def bvh(*puppets, orders=None, moving=(), zero_offsets=False):
    """`orders` gives joints another rotation order; those in `moving` get position channels."""
    lines, columns = ["HIERARCHY"], []

    def write(puppet, key):
        node, order = puppet.nodes[key], (orders or {}).get(key, "ZXY")
        moves = key in moving or node.offset.ndim == 2
        offset = np.zeros(3) if node.offset.ndim == 2 or (moves and zero_offsets) else node.offset
        channels = [f"{axis}position" for axis in "XYZ" * moves] + [f"{axis}rotation" for axis in order]
        with warnings.catch_warnings(action="ignore"):  # in gimbal lock the angles are not unique, but are right
            columns.extend([puppet.offsets(key)] * moves + [puppet.turns(key).as_euler(order, degrees=True)])
        lines.extend([f"{'JOINT' if node.parent else 'ROOT'} {puppet.name(key)}", "{", f"OFFSET {numbers(offset)}"])
        lines.append(f"CHANNELS {len(channels)} {' '.join(channels)}")
        for child in puppet.children(key):
            write(puppet, child)
        lines.append("}")

    for puppet in puppets:
        for root in puppet.children(None):
            write(puppet, root)
    lines += ["MOTION", f"Frames: {puppets[0].frames}", f"Frame Time: {1 / FPS:.6f}", *map(numbers, np.hstack(columns))]
    return ("\n".join(lines) + "\n").encode()


def acclaim(puppet, tilt=(20, -35, 50)):
    """The AMC and its ASF. Every bone's channels turn in axes tilted by `tilt`."""
    axes, root = Rotation.from_euler("xyz", tilt, degrees=True), next(iter(puppet.nodes))
    asf = [":units", "length 0.0254", "angle deg", ":root", "order TX TY TZ RX RY RZ", "axis XYZ", ":bonedata"]
    links, values = [], {"root": np.hstack([puppet.offsets(root), puppet.turns(root).as_euler("xyz", degrees=True)])}

    def bone(name, vector, parent, turn=None):
        size = np.linalg.norm(vector)
        asf.extend(["begin", f"name {name}", f"direction {numbers(vector / (size or 1))}", f"length {size}"])
        asf.extend([f"axis {numbers(tilt)} XYZ", *(["dof rx ry rz"] if turn is not None else []), "end"])
        links.append(f"{parent} {name}")
        if turn is not None:
            values[name] = (axes.inv() * turn * axes).as_euler("xyz", degrees=True)

    for key, node in list(puppet.nodes.items())[1:]:
        bone(f"to{len(links)}", node.offset, "root" if node.parent == root else node.parent)
        bone(key, np.zeros(3), f"to{len(links) - 1}", puppet.turns(key))
    amc = [":FULLY-SPECIFIED", ":DEGREES"]
    for frame in range(puppet.frames):
        amc += [str(frame + 1), *(f"{name} {numbers(rows[frame])}" for name, rows in values.items())]
    return ("\n".join(amc) + "\n").encode(), "\n".join([*asf, ":hierarchy", "begin", *links, "end\n"]).encode()


def gltf_parts(takes):
    """The JSON and the buffer of puppets that share a skeleton, by the name of their take."""
    puppet, buffer = next(iter(takes.values())), bytearray()
    keys = list(puppet.nodes)
    tree = {"asset": {"version": "2.0"}, "accessors": [], "bufferViews": [], "animations": []}
    tree["nodes"] = [
        {
            "name": puppet.name(key),
            "translation": puppet.offsets(key)[0].tolist(),
            "children": [keys.index(child) for child in puppet.children(key)],
        }
        for key in keys
    ]

    def accessor(values):
        kind = "SCALAR" if values.ndim == 1 else f"VEC{values.shape[1]}"
        at = len(tree["accessors"])
        tree["bufferViews"].append({"buffer": 0, "byteOffset": len(buffer), "byteLength": 4 * values.size})
        tree["accessors"].append({"bufferView": at, "componentType": 5126, "count": len(values), "type": kind})
        buffer.extend(values.astype("<f4").tobytes())
        return at

    for name, take in takes.items():
        times = accessor(np.arange(take.frames) / FPS)
        tracks = [(0, "translation", take.offsets(keys[0]))]
        tracks += [(at, "rotation", take.turns(key).as_quat()) for at, key in enumerate(keys)]
        samplers = [{"input": times, "output": accessor(values)} for _, _, values in tracks]
        channels = [
            {"sampler": at, "target": {"node": node, "path": path}} for at, (node, path, _) in enumerate(tracks)
        ]
        tree["animations"].append({"name": name, "samplers": samplers, "channels": channels})
    tree["buffers"] = [{"byteLength": len(buffer)}]
    return tree, bytes(buffer)


def gltf(tree, buffer, uri=None):
    uri = uri or "data:application/octet-stream;base64," + base64.b64encode(buffer).decode()
    return json.dumps(tree | {"buffers": [{"byteLength": len(buffer), "uri": uri}]}).encode()


def glb(tree, buffer):
    text = json.dumps(tree).encode()
    text += b" " * (-len(text) % 4)
    body = struct.pack("<I4s", len(text), b"JSON") + text + struct.pack("<I4s", len(buffer), b"BIN\0") + buffer
    return struct.pack("<4sII", b"glTF", 2, 12 + len(body)) + body


def fbx(takes, pre_rotations=None, up_axis=1):
    """ASCII FBX 7.4, from puppets by the name of their take; None stands for a take that animates nothing."""
    puppet, tick = next(take for take in takes.values() if take), 46186158000 // FPS
    ids = {None: 0} | {key: 100 + at for at, key in enumerate(puppet.nodes)}
    objects, links = [], []

    def add(kind, name, body="", subtype=""):
        objects.append(f'{kind}: {1000 + len(objects)}, "{kind}::{name}", "{subtype}" {{\n{body}\n}}')
        return 999 + len(objects)

    def properties(values):
        rows = (
            f'P: "{name}", "{name}", "", "A",{",".join(map(str, np.ravel(value)))}' for name, value in values.items()
        )
        return "Properties70: {\n" + "\n".join(rows) + "\n}"

    for key, node in puppet.nodes.items():
        pre = (pre_rotations or {}).get(key, (0, 0, 0))
        own = properties({"RotationActive": 1, "PreRotation": pre, "Lcl Translation": puppet.offsets(key)[0]})
        objects.append(f'Model: {ids[key]}, "Model::{puppet.name(key)}", "LimbNode" {{\n{own}\n}}')
        links.append(f'C: "OO",{ids[key]},{ids[node.parent]}')
    for name, take in takes.items():
        stack = add("AnimationStack", name, properties({"LocalStart": 0, "LocalStop": (puppet.frames + 200) * tick}))
        links.append(f'C: "OO",{(layer := add("AnimationLayer", "layer"))},{stack}')
        for key in take.nodes if take else ():
            pre = Rotation.from_euler("xyz", (pre_rotations or {}).get(key, (0, 0, 0)), degrees=True)
            tracks = {"Lcl Rotation": (pre.inv() * take.turns(key)).as_euler("xyz", degrees=True)}
            tracks |= {"Lcl Translation": take.offsets(key)} if take.nodes[key].offset.ndim == 2 else {}
            for target, values in tracks.items():
                curves = add("AnimationCurveNode", target[4])
                links += [f'C: "OO",{curves},{layer}', f'C: "OP",{curves},{ids[key]}, "{target}"']
                for axis, column in zip("XYZ", values.T, strict=True):
                    arrays = {
                        "KeyTime": [frame * tick for frame in range(take.frames)],
                        "KeyValueFloat": column.round(5).tolist(),
                        "KeyAttrFlags": [4],
                        "KeyAttrDataFloat": [0, 0, 0, 0],
                        "KeyAttrRefCount": [take.frames],
                    }
                    body = "\n".join(f"{k}: *{len(v)} {{\na: {','.join(map(str, v))}\n}}" for k, v in arrays.items())
                    links.append(f'C: "OP",{add("AnimationCurve", "", body)},{curves}, "d|{axis}"')
    axes = {"UpAxis": up_axis, "UpAxisSign": 1, "FrontAxis": 3 - up_axis, "FrontAxisSign": 3 - 2 * up_axis}
    settings = properties(axes | {"CoordAxis": 0, "CoordAxisSign": 1, "UnitScaleFactor": 100, "TimeMode": 6})
    sections = {
        "FBXHeaderExtension": "FBXVersion: 7400",
        "GlobalSettings": settings,
        "Objects": "\n".join(objects),
        "Connections": "\n".join(links),
    }
    return ("; FBX 7.4.0 project file\n" + "".join(f"{k}: {{\n{v}\n}}\n" for k, v in sections.items())).encode()


def trc(markers, gap=""):
    """From positions in metres by label, written in millimetres."""
    rows = 1000 * np.hstack(list(markers.values()))
    lines = [
        "PathFileType\t4\t(X/Y/Z)\ttake.trc",
        "DataRate\tCameraRate\tNumFrames\tNumMarkers\tUnits",
        f"{FPS}\t{FPS}\t{len(rows)}\t{len(markers)}\tmm",
        "Frame#\tTime\t" + "\t\t\t".join(markers),
        "\t\t" + "\t".join(f"{axis}{at + 1}" for at in range(len(markers)) for axis in "XYZ"),
        "",
    ]
    lines += [numbers([at + 1, at / FPS, *row], "\t").replace("nan", gap) for at, row in enumerate(rows)]
    return ("\n".join(lines) + "\n").encode()


def c3d(markers, folder, first_frame=0, analogs=0, **point_parameters):
    """From positions in metres with Y up, written by ezc3d in millimetres with Z up."""
    x, y, z = 1000 * np.stack(list(markers.values())).transpose(2, 0, 1)
    file = ezc3d.c3d()
    file["parameters"]["POINT"]["RATE"]["value"] = [FPS]
    file["parameters"]["POINT"]["UNITS"]["value"] = ["mm"]
    file["parameters"]["POINT"]["LABELS"]["value"] = list(markers)
    for name, value in point_parameters.items():
        file.add_parameter("POINT", name, value)
    file["header"]["points"]["first_frame"] = first_frame
    file["data"]["points"] = np.stack([x, -z, y, np.ones_like(x)])
    if analogs:
        file["parameters"]["ANALOG"]["RATE"]["value"] = [4 * FPS]
        file["parameters"]["ANALOG"]["LABELS"]["value"] = [f"force{at}" for at in range(analogs)]
        file["data"]["analogs"] = np.full((1, analogs, 4 * x.shape[1]), 7.0)
    file.write(str(folder / "take.c3d"))
    return (folder / "take.c3d").read_bytes()


def npy(array, **options):
    np.save(file := io.BytesIO(), array, **options)
    return file.getvalue()


def mat(**variables):
    savemat(file := io.BytesIO(), variables)
    return file.getvalue()


def zipped(files, compression=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(file := io.BytesIO(), "w", compression) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return file.getvalue()


def npz(save=np.savez_compressed, **arrays):
    save(file := io.BytesIO(), **arrays)
    return file.getvalue()
