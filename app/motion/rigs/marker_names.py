"""Which landmark of the body a marker's label names, in the spellings of the common full-body sets."""

import re
from functools import lru_cache

from app.motion.rigs.names import split_side, unglue_side, words_of

_OUT, _IN = "(?:l|lat|lateral|out|outer|o|ext)", "(?:m|med|medial|in|inner|i|int)"


def _either_end(part: str, mark: str) -> str:
    return f"{mark}(?:{part})|(?:{part}){mark}"


_KNEE = "kn|kne|knee|ek|fe|femepi|femoralepicondyle|fc|(?:fem)?con(?:dyle)?"
_ANKLE = "an|ank|ankle|mal|malleolus|ma"
_ELBOW, _WRIST = "el|elb|elbow|ee|he|humepi|humerusepicondyle", "wr|wri|wrist"
# Each landmark's spellings, in lower case and without the side or separators.
_SIDED = {
    "front waist": "asis?|[se]?ias|fwt|waistfront|frontwaist|hipfront|fronthip|pelvisfront",
    "back waist": "psis?|[se]?ips|bwt|csi|waistback|backwaist|hipback|backhip|pelvisback",
    "hip centre": "hjc|hipjc|hipcent(?:er|re)|fep",
    "hip outer": "hip|ftc|gtr?o?|gtroc?h?|tro|troch?|(?:greater)?trochanter",
    "knee centre": "kjc|kneejc|kneecent(?:er|re)|feo",
    "knee outer": f"{_either_end(_KNEE, _OUT)}|kne|knee|fle|lepi?|kneelatepicondyle",
    "knee inner": f"{_either_end(_KNEE, _IN)}|fme|mepi?|kneemedepicondyle",
    "ankle centre": "ajc|anklejc|anklecent(?:er|re)|tio",
    "ankle outer": f"{_either_end(_ANKLE, _OUT)}|ank|ankle|fal|lm|mal",
    "ankle inner": f"{_either_end(_ANKLE, _IN)}|tam|med|mm",
    "heel": "hee|heel|hel|heelback|fcc|cal|calc|ca",
    "toe": "toe|toetip|bigtoe|toein|fm[12]|mt[12]|forefoot2",
    "shoulder centre": "sjc|shoulderjc|ghjc|shouldercent(?:er|re)|hup",
    "shoulder outer": "sho?|shld?r?|shoulder|shouldertop|topshoulder|tsho?|acr?|acrom?|acromi(?:on|um)|[sc]aj|sae|sat",
    "shoulder front": "fsho?|shoulderfront|frontshoulder|asho?",
    "shoulder back": "bsho?|shoulderback|backshoulder|psho?",
    "elbow centre": "ejc|elbowjc|elbowcent(?:er|re)|huo",
    "elbow outer": f"{_either_end(_ELBOW, _OUT)}|elb|elbow|hle|armlatepicondyle|humerusepicondyle",
    "elbow inner": f"{_either_end(_ELBOW, _IN)}|hme|armmedepicondyle",
    "wrist centre": "wjc|wristjc|wristcent(?:er|re)|rao",
    "wrist outer": f"{_either_end(_WRIST, _OUT)}|{_WRIST}|lw|wra|wre|rsp?|wrr|(?:fa|wrist)?rad(?:ius)?"
    "|r(?:adi(?:al|us))?sty(?:loid)?|wristthumb|thumbwrist",
    "wrist inner": f"{_either_end(_WRIST, _IN)}|mw|wrb|usp?|uhe|wru|(?:fa|wrist)?uln(?:ar?)?"
    "|u(?:lnar?)?sty(?:loid)?|wristpinky|pinkywrist",
    "head front": "fhd|hdf|ah|headfront|fronthead|fhead|temple|head|ear|auricularis",
    "head back": "bhd|hdb|ph|headback|backhead|bhead",
}
_CENTRAL = {
    "sacrum": "v?sacr(?:al|um)?|sac|s[12]|waistback|backwaist|mbwt|m(?:id)?psis?",
    "head top": "headtop|tophead|topofhead|ariel|thd|thead|vertex|head",
}
_PATTERNS = [(name, re.compile(spellings), name in _SIDED) for name, spellings in (_SIDED | _CENTRAL).items()]


@lru_cache(maxsize=8192)
def landmark_of(name: str) -> tuple[str, int] | None:
    """The landmark that a label names, and how many words of prefix had to be skipped."""
    words = [word for word in words_of(name) if word not in ("study", "marker")]
    for skipped in range(min(len(words), 5)):
        side, rest = split_side(words[skipped:])
        readings = [(side, "".join(rest))] if side else [(None, "".join(rest)), *unglue_side("".join(rest))]
        for its_side, key in readings:
            for landmark, pattern, sided in _PATTERNS:
                if sided == (its_side is not None) and pattern.fullmatch(key):
                    return (f"{its_side} {landmark}" if sided else landmark), skipped
        if split_side(words[skipped : skipped + 1])[0]:
            break
    return None
