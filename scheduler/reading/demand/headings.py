"""What a demand file's headings mean, from the words in them."""

import re
from functools import lru_cache

from scheduler.reading.cells.spelling import words
from scheduler.reading.tables.time_headings import is_time_heading

_CUSTOMERS = (
    r"calls|ncalls|contacts|interactions|chats|emails|tickets|cases|conversations|customers|patients|visits|visitors"
    r"|attendances|presentations|requests|orders|transactions|\w*anrufe|kontakte|kunden|patienten|appels|llamadas"
    r"|chiamate|chamadas|oproepen|gesprekken|samtal|polaczenia|звонки|звонков|вызовы"
)
_OFFERED = (
    r"arrivals|arrived|arriving|offered|offer|nco|incoming|inbound|received|presented|entered|\w*volume?s?|\w*volumen"
    r"|vol|demand|forecast\w*|fcst|predicted|expected|actuals?|^(total )?count$"
    r"|anzahl|angeboten\w*|eingehend\w*|prognose"
    r"|\w*aufkommen|recus|offerts|presentes|recibidas|ofrecidas|entrantes|offerte|recebidas|aangeboden|aantal"
)
_TIME = r"time|duration|length|secs?|seconds|mins?|minutes|ms|\w*zeit|\w*dauer|duree|temps|tiempo|tempo|\w*tijd|s|t"
_AVERAGE = r"avg|average|mean|aht|att|acw|tmo|dmt|tma|per (call|contact)|mittlere\w*|durchschn\w*|moyenn?e?|medio|media"

# The first that fits decides.
_ROLES = {
    "share": r"%|percent\w*|pct|ratio|share|service level|sla?|occupancy|quote|taux|(abandon\w*|answer\w*) rate",
    "statistic": r"max\w*|longest|shortest|minimum|median|std dev|stdev|variance|diff\w*|error|lower|upper|cumul\w*"
    r"|target|threshold|goal|within|outbound|outgoing|internal|out|transfer\w*|short|last year|previous",
    "wait": r"wait\w*|asa|art|speed|delay|ring\w*|ivr|patience|warte\w*|attente|espera|in queue|time to \w+"
    r"|klingel\w*|sonnerie|attesa|wacht\w*|q time|vru|door to \w+"
    r"|(queue\w*|answer\w*|aban\w*) (time|duration|seconds|secs?|min)",
    "interval": r"(interval|period|slot) (duration|length|size|minutes|mins?|seconds)|granularity",
    "wrap": rf"acw|wrap\w*|after (call|contact|work)|post (call|contact|process\w*|appel|llamada|chiamata"
    rf"|atendimento|traitement)|pos atendimento|nach(be)?arbeit\w*|nawerk\w*"
    rf"|(work|clerical|follow up|disposition) ({_TIME})|worktime",
    "handle": rf"aht|tmo|dmt|tma|(handle|handling|ser|service|processing|treatment) (\w+ )?({_TIME})|t handle"
    r"|time spent|behandlungs(zeit|dauer)|(tiempo|tempo|duracion) de (atencion|atendimento|servicio|gestion)"
    r"|(avg|average|mean|total) (handle|handling)|^handle$|handletime|\w*bearbeitungs(zeit|dauer)|traitement"
    r"|afhandeltijd",
    "consultation": rf"consult\w* (\w+ )?({_TIME})",
    "hold": rf"hold|holdtime|(t|avg|average|total) held|held ({_TIME})|halte(zeit|dauer)|mise en garde|retencion",
    "talk": rf"talk\w*|att|(acd|conversation|interaction) ({_TIME})|gesprachs(zeit|dauer)|billsec"
    rf"|(connected|billable|speak\w*) ({_TIME})|({_TIME}|duracion) (\w+ )?(conversa\w+|communication|falado)|dmc"
    r"|gespreks(tijd|duur)|sprechzeit",
    "duration": r"duration|\w*dauer|duree|duracion|durata|duur|call length|^length$",
    "staff": r"agents?|staff\w*|fte|headcount|required|mitarbeiter|on duty|scheduled",
    "caller": r"caller|ani|cli|clid|phone|src|calling (party )?number|anrufer|appelant",
    "identity": r"(call|contact|interaction|conversation|session|ticket|case|visit|patient|customer|record|unique"
    r"|linked|encounter|attendance|engagement|chat|anruf|fall) ?(id|sid|uuid|no|nr|number|nummer|ref)|^(u?u?|s)id$|ucid"
    r"|id (de (la |l )?|d |da )?(appel|llamada|chiamata|chamada)",
    "queue": r"^(?!.*\b(calls|volume|offered|contacts)\b).*\b(queues?|skills?|split|channel|media|team|group|site"
    r"|location|department|campaign|language|line|lob|service|branch|ct|warteschlange|cola)",
    "abandoned": r"aban\w*|abn|lost|missed|unanswered|not answered|abgebrochen\w*|verloren\w*|aufleger|perdidas|perdus",
    "answered": r"answered|ans|handled|handle count|acd|served|accepted|completed|angenommen\w*|beantwortet\w*"
    r"|traites|repondus|atendidas",
    "arrivals": rf"{_OFFERED}|{_CUSTOMERS}|arrival rate",
}
DURATIONS = ("handle", "talk", "consultation", "hold", "wrap", "duration")
# What follows these is a remark on the figure, as in "Offered (w/o short calls)", and not what the figure is.
_WITH = r"incl?|including|includes|inkl\w*|with|plus|mit|avec|y compris"
_WITHOUT = r"w per o|without|ex[ck]l?(ud\w+|usive)?|less(?! than)|minus|net of|except|not counting|ohne|hors|sans|sin"
_REMARK = re.compile(rf" (?:(?P<within>{_WITH})|{_WITHOUT}) (?P<parts>.*)")


@lru_cache(maxsize=1024)
def role_of(heading: str) -> str:
    """One of the keys above, or "" if the heading says nothing."""
    text = words(heading)
    outside, _, inside = re.sub(r"[\[{]", "(", heading).partition("(")
    is_aside = len(words(inside).split()) > 2 or "+" in inside or words(inside).startswith(("no ", "after ", "before "))
    if is_aside and "%" not in text and (_role(words(outside)) == "handle" or _says_offered(outside)):
        return _role(words(outside))
    remark, main = _REMARK.search(text), _REMARK.sub("", text)
    # "Calls without answer" and "Calls with transfer" are other figures than "Calls".
    narrows = remark and re.fullmatch(_CUSTOMERS, main) and not re.search(r"(?i)[(,]|[ie][nx][ck]|w/o", heading)
    if narrows:
        return "statistic"
    return _role(text) if "%" in text else _role(main) or _role(text)


def _role(text: str) -> str:
    return next((role for role, pattern in _ROLES.items() if re.search(rf"(?<!\w)({pattern})(?!\w)", text)), "")


def parts_named(heading: str) -> tuple[set[str], set[str]]:
    """The parts of a handle time that the heading says it takes in, and those that it says it lacks."""
    remark = _REMARK.search(words(heading))
    parts = {part for part in ("hold", "wrap") if remark and re.search(rf"\b({_ROLES[part]})\b", remark["parts"])}
    return (parts, set()) if remark and remark["within"] else (set(), parts)


def identity_rank(heading: str, role: str) -> int:
    """How well the column tells calls apart: 0 if not at all, as a patient's number comes again at the next visit."""
    text = words(heading)
    if role == "trunk":
        return 3 * (text == "channel")
    if not role and re.fullmatch(r"call|ticket|case|visit|(call )?ref(erence)?( no)?", text):
        return 2
    if role != "identity" or re.search(r"\b(patient|customer|next|previous|related|agent)", text):
        return int(role == "caller" and "name" not in text)
    if re.search(r"\b(linked|conversation|global|initial|master|main|root|parent|ucid)", text):
        return 5
    return 2 if re.search(r"\b(leg|segment|record|unique|u?u?id$)", text.replace(" id", " no")) else 4


def own_words(headings: list[str]) -> list[set[str]]:
    """For each heading, the words that set it apart from the others, and are not ones for customers."""
    each = [{word for word in words(name).split() if not re.fullmatch(_CUSTOMERS, word)} for name in headings]
    return [own - set.intersection(*each) for own in each]


def is_version(own: set[str]) -> bool:
    """Whether these words name a view of the demand, such as a forecast, rather than a share of it."""
    views = (
        r"plan\w*|budget|real\w*|ist|soll|low|high|base\w*|old|new|revised|original|adjusted|total|all|net|gross|ly|\d+"
    )
    return any(re.fullmatch(f"{_OFFERED}|{views}|fc|act|prev\\w*|last|this|unique|repeat", word) for word in own)


def speaks_of_offered(heading: str) -> bool:
    return _says_offered(heading) and role_of(heading) not in ("share", *DURATIONS)


def _says_offered(heading: str) -> bool:
    return bool(re.match(r"(\w+ )?(offered|incoming|inbound|received|presented|angeboten)", words(heading)))


def speaks_of_duration(heading: str) -> bool:
    return bool(re.search(rf"\b({_TIME})\b", words(heading)))


def speaks_of_phones(heading: str) -> bool:
    return bool(
        re.search(r"\b(\w*call\w*|aht|acd|talk\w*|phone|agent|ring\w*|handle|\w*anruf\w*|appel\w*)\b", words(heading))
    )


def is_heading(text: str) -> bool:
    return bool(role_of(text)) or is_time_heading(text)


def is_figure(heading: str) -> bool:
    """Whether a cell such as 3:30 or 800 under this heading is a measure, and not a time of day."""
    if role_of(heading) in (*DURATIONS, "wait") and re.search(
        r"\b(start\w*|end|ended|begin\w*|entry|exit|at)\b", words(heading)
    ):
        return False
    if role_of(heading) in ("arrivals", "answered", "queue", ""):
        counts = rf"\b({_CUSTOMERS}|arrivals|volume|count|{_AVERAGE})\b"
        return bool(re.search(counts, words(heading)))
    return True


def is_average(heading: str) -> bool:
    return bool(re.search(rf"\b({_AVERAGE.replace('acw|', '')})\b", words(heading))) or "ø" in heading.lower()


def is_sum(heading: str) -> bool:
    return not is_average(heading) and bool(re.search(r"\b(total|sum|summe|gesamt\w*)\b|^t ", words(heading)))


def is_clinical(headings: list[str]) -> bool:
    """Where people are treated, a bare 90 is as likely to be minutes as seconds."""
    people = r"pa[tcz]ient\w*|treatment|attendances|presentations|stay|los|acuity|triage\w*|esi|ctas|mrn|diagnos\w*"
    places = (
        r"complaint|physician|doctor|nurse|ward|bed|clinic|behandlung\w*|notaufnahme|urgenc[ei]a?s|appointment|age|sex"
    )
    text = " ".join(map(words, headings))
    if re.search(r"\b(talk|acw|acd|wrap)", text):
        return False  # a surgery's telephones
    return bool(re.search(rf"\b({people}|{places}|consult\w*)\b", text))


def rate_unit(heading: str) -> int | None:
    """The seconds over which a heading such as "Calls per hour" counts."""
    match = re.search(r"\bper (h|hr|hour|stunde|min|minute|s|sec|second)$", words(heading))
    return None if not match else 60 if match[1][0] == "m" else 1 if match[1] in ("s", "sec", "second") else 3600
