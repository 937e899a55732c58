"""Which landmark of the body a marker's label names, in the spellings of the common full-body sets."""

import re
from functools import lru_cache

from app.rigs.names import split_side, unglue_side, words_of

_OUT, _IN = "(?:l|lat|lateral|out|outer|outside|o|ext)", "(?:m|med|medial|in|inner|inside|i|int)"
_FILLERS = ("study", "marker", "mkr", "process", "of", "the")
_EPICONDYLE = "(?:e|ep|epi|epic|epicn|epicon|epicond|epicondyle|con|cond|condyle)"
_CENTRE = "(?:jc|(?:joint)?cent(?:er|re))"


def _aspect(part: str, mark: str, bony_point: str = _EPICONDYLE) -> str:
    """A part's outer or inner side, with the word for that before it, after it, or before its bony point."""
    return f"{mark}(?:{part}){bony_point}?|(?:{part})(?:{bony_point}?{mark}|{mark}{bony_point})"


_KNEE, _ELBOW = "k|kn|kne|knee|ek|ke|fe|fc|fem|femur|femoral|con|cond|condyle", "el|elb|elbow|ee|he|hum|humer(?:us|al)"
_ANKLE, _WRIST = "an|ak|ank|ankle|ma|mall?|malleoi?l?(?:us|i)?", "wr|wri|wrs?t|wrist"
_STYLOID = "(?:sty|styl|styloid)"
# Each landmark's spellings, in lower case and without the side or separators.
_SIDED = {
    "front waist": "asis?|[se]?ias|f(?:ront)?(?:wt|waist|hip|pelvis)|(?:waist|hip|pelvis)front"
    "|ant(?:erior)?sup(?:erior)?iliac(?:spine)?",
    "back waist": "psis?|[se]?ips|csi|b(?:ack)?(?:wt|waist|hip|pelvis)|(?:waist|hip|pelvis)back"
    "|post(?:erior)?sup(?:erior)?iliac(?:spine)?",
    "hip centre": f"h(?:ip)?{_CENTRE}|fep",
    "hip outer": "hip|ftc?|gtr?o?|gtroc?h?|trc|tro|troch?|(?:great(?:er)?)?troch(?:anter)?(?:major)?",
    "knee centre": f"k(?:nee)?{_CENTRE}|feo",
    "knee outer": f"{_aspect(_KNEE, _OUT)}|kne|knee1?|fle|lepi?",
    "knee inner": f"{_aspect(_KNEE, _IN)}|fme|mepi?",
    "ankle centre": f"a(?:nkle)?{_CENTRE}|tio",
    "ankle outer": f"{_aspect(_ANKLE, _OUT, '(?:mal|malleolus)')}|ank|ankle|fal|lm|mall?|malleolus",
    "ankle inner": f"{_aspect(_ANKLE, _IN, '(?:mal|malleolus)')}|tam|med|mm",
    "heel": "hee|heel|hel|heelback|fcc|cal|calc|calcaneus|ca",
    "toe": "toe|toetip|bigtoe|toein|fmt?[12]|mt[12]|forefoot2|tarsalmetahead1",
    "shoulder centre": f"(?:s|shoulder|gh|glenohumeral){_CENTRE}|gh|hup",
    "shoulder outer": "sho?|shld?r?|should(?:er)?|shoulder(?:top|up)|topshoulder|tsho?|shoup|acr?|acrom?"
    "|acromi(?:on|um|al|ale|o)|[sc]aj|sae|sat",
    "shoulder front": "fsho?|shoulderfront|f(?:ront)?shoulder|asho?",
    "shoulder back": "bsho?|shoulderback|b(?:ack)?shoulder|psho?",
    "elbow centre": f"e(?:lbow)?{_CENTRE}|huo",
    "elbow outer": f"{_aspect(_ELBOW, _OUT)}|a?el|elb|elbow|hle|armlatepicondyle|humerusepicondyle",
    "elbow inner": f"{_aspect(_ELBOW, _IN)}|em|ilb|hme|armmedepicondyle",
    "wrist centre": f"w(?:rist)?{_CENTRE}|rao",
    "wrist outer": f"{_aspect(_WRIST, _OUT, _STYLOID)}|{_WRIST}|lw|wra|wre|rsp?|wrr|wts|(?:fa|wrist)?rad(?:ius|ial)?"
    f"|r(?:ad(?:ial|ius)?)?{_STYLOID}|{_STYLOID}r(?:ad(?:ial|ius)?)?|wristthumb|thumbwrist",
    "wrist inner": f"{_aspect(_WRIST, _IN, _STYLOID)}|mw|wrb|usp?|uhe|wru|wps|(?:fa|wrist)?uln(?:ar?)?"
    f"|u(?:ln(?:ar?)?)?{_STYLOID}|{_STYLOID}u(?:ln(?:ar?)?)?|wristpinky|pinkywrist",
    "head front": "fhd|hdf|ah|headfront|fronthead|fhead|forehead|temp|temple|head|ear|auricularis",
    "head back": "bhd|hdb|ph|headback|backhead|bhead",
}
_CENTRAL = {
    "sacrum": "v?sacr(?:al|um)?|sac|s[12]|waistback|backwaist|mbwt|m(?:id)?psis?",
    "head top": "headtop|tophead|topofhead|ariel|thd|thead|(?:head)?vertex|head",
}
_ALSO_ELBOWS = ("lep", "lepi", "mep", "mepi")  # a knee's epicondyles in one set, and an elbow's in the next
_PATTERNS = [(name, re.compile(spellings), name in _SIDED) for name, spellings in (_SIDED | _CENTRAL).items()]


@lru_cache(maxsize=8192)
def landmark_of(name: str) -> tuple[str, float] | None:
    """The landmark that a label names, and a doubt that grows with each word of prefix that had to be skipped."""
    words = [word for word in words_of(name) if word not in _FILLERS]
    for skipped in range(min(len(words), 5)):
        side, rest = split_side(words[skipped:])
        whole = "".join(words[skipped:])  # `RGT` is a trochanter here, and no short form of "right"
        readings = [(side, "".join(rest))] if side and rest else [(None, whole), *unglue_side(whole)]
        for its_side, key in readings:
            for landmark, pattern, sided in _PATTERNS:
                if sided == (its_side is not None) and pattern.fullmatch(key):
                    return (f"{its_side} {landmark}" if sided else landmark), skipped + 0.5 * (key in _ALSO_ELBOWS)
        if split_side(words[skipped : skipped + 1])[0]:
            break
    return None
