"""Words for work and equipment. They are few beside all that a column may count, so the rest is doubted."""

import re
from functools import lru_cache

from ..headings import names_a_machine, words

_ENGLISH = (  # stems, which take an ending
    "anneal|aoi|approv|autoclav|bag|bath|bench|blanch|blast|bleach|blend|blister|body|boil|bond|booth|bor|bottl|box"
    "|brak|braz|brew|broach|brush|build|burn|burnish|calender|cap|carpentry|carv|cast|cell|centrifug|chamber|chamfer"
    "|check|chill|chop|clean|cmm|coat|compress|convey|cook|cool|[cp]vd|creas|crimp|crush|cur|degreas|deploy|deposit(?=i)"
    "|design|develop|diagnos(is)?|dip|dispatch|dispens|distill|dy|edg|edit|edm|emboss|embroid|enamel|engrav|etch"
    "|extru[ds]|fab|ferment|fettl|fill|filter|final|fir|fit|flash|forg|form|foundry|freez|fry|furnac|glaz|glu|grill"
    "|guillotin|harden|heat|hob|hon|ict|implant|inject|install|intake|iron|join|kiln|kit|knead|knit|lab|label|lacquer"
    "|lap|load|machin|mash|mask|melt|mou?ld|mount|nail|peel|pick|pickl|place|plan|plasma|plat|pour|powder|prep|prepar"
    "|prepress|prim|process|proof|prov|punch|qa|quality|quench|react|ream|receiv|recovery|reflow|repair|review|rework"
    "|rins|rivet|roast|robot|roll|rough|router|run|scan|screen|seal|season|shap|shear|ship|shop|shred|siev|sinter|slic"
    "|slit|smelt|smt|sort|spin|spray|stain|steam|stencil|stitch|strip|surg|tap|teardown|temper|thread|treat|triag|trim"
    "|tumbl|upholst|varnish|veneer|[vh]mc|wash|waterjet|weav|weigh|wind|wir|wrap|x ray"
)
_ELSEWHERE = (  # beginnings: German and Dutch, the Romance languages, Polish, Turkish, Russian
    "zuschn|schwei|schneid|bieg|stanz|harte|verpack|versand|misch|ofen|kuhl|wasch|trock|giess|entgrat|kant|zag|lass|spuit"
    "|dobr?l?a|taladr|fres|frais|empa[qc]|[ei]mbal|acaba|pulid|(de)?coup|soud|peint|usin|perc[ae]g|pliag|taglio|sald(at|o$)"
    "|vernic|rec?t+ific|sierra|[fh]orno|four$|tourn|scia|lava|ins?pe[cz]|cuis|costur|collaud|monta[gjz]"
    "|ciec|giec|spaw|kes[im]|frez|buk|kaynak|boya|резка|свар|сборк|покрас|окрас|токар|фрез|сверл|гиб|контрол"
)
_ACTION = (  # endings that make a word the name of an action or a machine
    "ing|i[sz](er?|ation)|[lrnc]at(e|or)|[lrnc]ation|[^r]ement|ieren|ung|erei|anlage|maschine|[kc]ontrol+e?|graphy"
    "|[ai]do|adora?|agem|[ai]tura|aggio|[ae]nie|l[ae]m[ae]|овка|ание|ение"
)
_ONLY_LOOKS_SO = (
    "rat|rank|pric|wait|remain|pend|outstand|staff|mann|earn|sav|spac|bill|book|open|clos|head|tim|ceil"
    "|liefer|zeichn|bestell|rechn|abteil|leist|spann|auslast|estado|alloc|classif"
    "|destin|durat|utili[sz]|concentr|temperat|result|por?centa|contag|zamow|opozn"
)
_WORK = re.compile(
    rf"\b((de|re|pre|post|un|top|base|under)?({_ENGLISH})(e|.?ery?|or|al|ion|ation|ment)?\b|{_ELSEWHERE}|[kc]ontrol"
    rf"|(?!{_ONLY_LOOKS_SO})\w{{3,}}({_ACTION})\b)"
)
_ABOUT_WORK = re.compile(r"\bper\b|. (list|total|date|batch|lot|area|zone|type|class|group|level|factor)$")


@lru_cache(maxsize=4096)
def names_work(label: str) -> bool:
    """Whether it reads like "Annealing" or "Paint shop", and not like "Paint type" or "Parts per box"."""
    text = words(label)
    return bool(names_a_machine(label) or _WORK.search(text)) and not _ABOUT_WORK.search(text)
