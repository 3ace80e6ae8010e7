"""What a heading means, in English and the other languages in which such tables are commonly kept."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from .numbers import UNITS

_JOB = (
    "job|order|part|product|item|task|lot|batch|article|sku|project|work ?order|wo|auftrag|auftrags|auftrage|teil"
    "|artikel|produkt|trabajo|tarea|pedido|orden|pieza|producto|tarefa|ordem|peca|produto|tache|commande|piece"
    "|produit|travail|lavoro|ordine|commessa|zadanie|zlecenie|is|pekerjaan|заказ|работа|деталь|工件|作业|订单|ジョブ"
)
_ID = "id|no|nr|n|num|number|nummer|numero|name|nombre|nome|nom|code|ref|index|idx|pos|s no|sr no|sl no"
_MACHINE = (
    "machine|mach|mc|m c|stage|station|workstation|work ?cent(?:er|re)|resource|processor|maschine|maschinen"
    "|stufe|maquina|maq|etapa|estacion|poste|macchina|maszyna|makine|mesin|станок|машина|机器|機械"
)
_STEP = "operation|op|step|process|seq|sequence|arbeitsgang|vorgang|operacion|operacao|fase|工序|工程"
_TIME = "time|duration|p|pt|pij|dauer|zeit|bearbeitungszeit|tiempo|duracion|tempo|duracao|duree|temps|durata"
_DUE = (
    r"\bdue|deadline|\bdelivery\b|termin\b|\bfallig|\bfaellig|frist\b|lieferdatum|entrega|vencim|prazo|plazo|echeance"
    r"|delai|livraison|scadenza|consegna|teslim|\b(date|fecha|data) limite|promise|ship date|target date"
    r"|(need|needed|required|wanted|ship|finish|complete|deliver|dispatch|ready) (by|before)\b"
    r"|\blatest\b|window (end|close|to|upper)|^d ?[dji]$|срок|交货期|納期"
)

# The first that matches decides. A "figure" is a number about a job that none of the problems uses.
_ROLES = {
    "release": r"release|arrival|\bready\b(?! b[ye])|available|earliest start|freigabe|llegada|^r ?[ji]$",
    "earliest": r"earliest|early due|window (start|open|from|begin|lower)|due (from|start|min|lower|early)"
    r"|fruhest|^[ae] ?[ji]$",
    "weight": r"\bweights?\b|gewicht|\bpesos?\b|\bpoids\b|importance|^(w ?[ji]|wt)$|^вес$|权重",
    "due": _DUE,
    "total": r"^(grand |sub ?)?(totals?|sum|summe|gesamt\w*|suma|soma|somme|totale|totaal|average|avg|mean|итого|合计|合計)"
    rf"( (of )?(processing |work |proc )?({_TIME}|load|work|p)s?)?$",
    "setup": r"\bset ?ups?\b|change ?over|rustzeit|^rusten$|^ssd$",
    "figure": r"priori|^prio$|quantity|\bqty|menge|anzahl|stuckzahl|cantidad|quantidade|quantit[ae]|количество|数量"
    r"|^(palet+e?[ns]?|schicht|turno|kosten|preis|precio|prix|prezzo|a?antal|ilosc|adet|miktar)$"
    r"|\b(size|units|pieces|pcs|demand|costs?|price|profit|revenue|value|penalty|slack|tardiness|lateness|earliness"
    r"|completion|makespan|rank|amount|count|volume|pallets|shift|length|width|height|thickness|diameter|mass|temp"
    r"|temperature|pressure|speed|rate|margin|discount|stock|yield|capacity|operators|workers|distance"
    r"|urgency|weeks?|month|turnover|lead ?time)\b|^(start|end|from|to|date|year|seed)( (time|date))?$",
    "note": rf"^(notes?|comments?|remarks?|description|customer|client|kunde|cliente|status|bemerkung)( ({_ID}))?$",
    "instance": rf"^(instance|problem|scenario)( ({_ID}))?$",
    "lines": r"^(assembly )?lines$",
    "job": rf"^(({_ID}) (de |of )?)?((sales|customer|production|purchase) )?({_JOB})s?"
    rf" ?({_ID}|j|i)?$|^({_ID}|unnamed 0|bezeichnung)$",
    "machine": rf"^({_MACHINE})s?( ?({_ID}|i|k))?$",
    "step": rf"^({_STEP})s?( ?({_ID}|order))?$",
    "time": rf"^((processing|process|proc|operation|run|cycle|machining) ?)?({_TIME})s?( (de \w+|matrix))?$"
    rf"|^({'|'.join(UNITS)})$",
    "reference": r". (id|no|nr|number|code|ref)$|nummer$",
}
_PATTERNS = {role: re.compile(pattern) for role, pattern in _ROLES.items()}
_MEASURE = re.compile(  # a unit that is no time
    r"(?i:[(\[_/, ](kg|tons?|tonnes?|lbs?|[mck]m|m[²³]|ft|ml|pcs|stk|kwh?|eur|usd|gbp|[%€$£]|°[cf])\.?[)\]]?$)"
    r"|[(\[][gtl][)\]]"
)
_FILLER = re.compile(  # words that leave a keyword's meaning as it is
    r".|job|order|cust(omer)?|material|the|of|d[aeiu]|at|on|by|in|to|from|before|dates?|day|times?|datum|fecha|data|limite"
    r"|(request|requir|agre|plann|confirm|need|want)(ed)?|target|final|ship|finish|complete|deliver|dispatch|ready|due"
    r"|earl(y|iest)|window|start|end|open|close|begin|upper|lower|min|priority|tardiness|penalty|factor|tarihi|сдачи"
)
_SYMBOLS = {"j": "job", "d": "due", "w": "weight", "r": "release", "a": "earliest", "e": "earliest"}
_NUMBERED_MACHINE = re.compile(
    rf"(?:.*\b)?(?:{_MACHINE}|{_STEP}|{_TIME}|m|м)(?: [ij])? (\d{{1,9}})(?: \D*)?|[st] (\d{{1,9}})"
)
_NUMBERED_JOB = re.compile(rf"(?:{_JOB}|j) (\d{{1,9}})")
_LINE = re.compile(r"(?:.* )?(?:line|linie|linea|linha|ligne|l) (\d+|[a-z])\b.*")
_TRADE = re.compile(
    r"\b(cut|saw|drill|mill|turn(?!o)|lathe|grind|weld|paint|polish|assembl|pack|inspect|test|press|bend|sand|wash|dry"
    r"|coat|print|bind|fold|mix|bak|oven|sew|finish|cnc|laser|deburr|stamp|qc|sage|fras|bohr|dreh|pruf|montag"
    r"|schleif|lackier|cort|torn|pint|sold|ensambl)"
)
_ANSWER = re.compile(
    r"\b([lu]b|c ?max|bounds?\b|best\b|optim|makespan|solution|sequence|answer|result|objective)"
)
_PER_MACHINE = re.compile(
    r"((machine|daily|weekly|hourly|hours|minutes|time|total|number|no|of) )*(capacity|kapazitat|capacidad|capacite"
    r"|availab\w+|efficiency|utili[sz]ation|oee|operators?|workers|staff|crew|rate|costs?|speed|shifts?|max|min|maximum"
    r"|minimum|median|count|(work)?load|set ?up|changeover|downtime|maintenance|uptime|machines|per|stundensatz"
    r"|st(d|andard)? ?dev\w*|std|variance|\w+ time)( (per|times?|shift|machine|available))*"
)


@lru_cache(maxsize=4096)
def words(label: str) -> str:
    """Lower case, without accents, punctuation or a unit, and with numbers set apart: "p_M1 (min)" is "p m 1"."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", label[:200])
    text = re.sub(r"(?<=.)[(\[]\D*?[)\]]", " ", text).casefold()
    bare = "".join(each for each in unicodedata.normalize("NFKD", text) if not "\u0300" <= each <= "\u036f")
    found = re.findall(r"\d+|[^\W\d_]+", unicodedata.normalize("NFC", bare))
    if len(found) > 1 and found[-1] in UNITS:
        found = found[: -2 if found[-2] == "in" else -1]
    return " ".join(found)


def unit_of(label: str) -> str | None:
    found = re.search(r"(?:[(\[_/,] ?|\bin )([a-z]+)\.?[)\]]?$| ([a-z]{3,})$", label.lower())
    return UNITS.get(found[1] or found[2]) if found else None


@lru_cache(maxsize=4096)
def role_of(label: str) -> str | None:
    """The role that a heading suggests wherever it stands."""
    if label in ("#", "№"):
        return "job"
    if _MEASURE.search(label):
        return "figure"
    text = words(label)
    return next((role for role, pattern in _PATTERNS.items() if pattern.search(text)), None)


def is_outright(label: str, role: str) -> bool:
    """Whether the heading says no more than its role, as "Delivery date" does and "Packing & delivery" does not."""
    text = words(label)
    return text != "available" and all(
        _FILLER.fullmatch(w) or _PATTERNS[role].search(w) for w in text.split()
    )


def roles_of(labels: Sequence[str]) -> list[str | None]:
    """The roles in a row of headings, where d and w are symbols unless the row reads like A, B, C, D."""
    letters = {label: words(label) for label in labels if len(words(label)) == 1 and words(label).isalpha()}
    found = set(letters.values())
    symbols = found <= {*_SYMBOLS, "p"} and ("d" in found or found.isdisjoint("ae"))
    symbols &= all(map(str.islower, letters)) or any(machine_number(label) is not None for label in labels)
    return [
        _SYMBOLS.get(letters.get(label, "")) if symbols and label in letters else role_of(label)
        for label in labels
    ]


def machine_number(label: str) -> int | None:
    """The 2 of "M2", "Stage 2" or "p_machine2"."""
    found = _NUMBERED_MACHINE.fullmatch(words(label))
    return int(found[1] or found[2]) if found else None


def job_number(label: str) -> int | None:
    found = _NUMBERED_JOB.fullmatch(words(label))
    return int(found[1]) if found else None


def line_of(label: str) -> str | None:
    """The 2 of "L2 M1" or "Line 2, saw"."""
    found = _LINE.fullmatch(words(label))
    return found[1] if found else None


def names_a_machine(label: str) -> bool:
    """Whether it is numbered like a machine, lies in a line or names a trade such as drilling."""
    text = words(label)
    return machine_number(label) is not None or bool(
        line_of(label) or _TRADE.search(text) or re.search(rf"\b({_MACHINE})\b.", text)
    )


def describes_machines(label: str) -> bool:
    """Whether a row under this label gives a figure for each machine, such as its capacity."""
    return _PER_MACHINE.fullmatch(words(label)) is not None


def names_an_answer(label: str) -> bool:
    return _ANSWER.search(words(label)) is not None


def is_known(label: str) -> bool:
    return role_of(label) is not None or machine_number(label) is not None or job_number(label) is not None
