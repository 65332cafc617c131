"""What the words in a column say about a row: which way the call went, and how it ended."""

import re
from functools import lru_cache

from scheduler.reading.cells.spelling import plain, words
from scheduler.reading.tables.table import Column

# The first that fits decides. Those that end in .* may be the beginning of a longer label.
_LABELS = {
    "no call": r"test( call)?|phantom|spam|aban\w* in ivr|ivr aban\w*",
    "outbound": r"(external )?(out ?bound|outgoing|ausgehend|abgehend|sortant|saliente|uscente|uitgaand|utga?ende"
    r"|wychodzac|исходящ|3 rd party|from internal).*|(appel|llamada|chiamata|chamada|in) (sortant|saliente|uscita)e?"
    r"|out|ob|uscita|saida|salida|efetuada|realizada|manual|preview|progressive|predictive|diall?e[rd]|placed|dial out",
    "internal": r"intern(al|e|a|o)?( (call|voicemail|anruf))?|interner anruf|(appel|llamada) intern[ea]|int|consult"
    r"|intercom|внутренн\w+",
    "inbound": r"(in ?bound|incoming|eingehend|ankommend|entrant|inkomend|inkommande|przychodzac|входящ"
    r"|from (trunk|pstn|did)|ext queues).*|(appel|llamada|chiamata|chamada|in) (entrant|entrata|ingresso)e?"
    r"|in|ib|received|entrata|ingresso|entrada|recebida|recibida",
    "unserved": r"(?!no[tn]? )(\w+ ){0,2}(abandon|abbandon)\w*( .*)?|aban|abn|missed( call)?|no ?answer|unanswered"
    r"|not answered|lwbs|left (without|before) \w+ ?\w*|did not wait|dnw|no show|reneged|verpasst|aufgelegt"
    r"|abgebrochen|unbeantwortet|nicht (angenommen|beantwortet)|manquee?|non (repondu|risposta)|sans reponse"
    r"|no (contestada|atendida)|nao atendida|gemist|пропущен\w*",
    # These mean that nobody served the caller only beside a word for having been served.
    "failed": r"busy|failed|congestion|cancell?ed|rejected|lost|hang|(caller |customer )?hung up|hang ?up"
    r"|time ?out|timed out|waiting|dropped|overflow\w*|(sent to )?voice ?mail"
    r"|besetzt|verloren|perdue?|perdida|persa|occupe|ocupado",
    "served": r"answered( .*)?|handled|served|agent|completed|done|ok|connected|accepted|seen|treated"
    r"|angenommen|beantwortet|repondue?|traitee?|decroche|contestada|atendida|risposta|beantwoord|отвечен\w*",
}
EVERYTHING = ("all", "all queues", "all skills", "total", "totals", "grand total", "overall", "sum", "summe", "gesamt")
_YES = ("1", "y", "yes", "true", "t", "x", "ja", "oui", "si", "sim", "wahr", "vrai")
_NO = ("0", "n", "no", "false", "f", "nein", "non", "nao", "falsch", "faux", "")
_OPPOSITES = {"inbound": "outbound", "served": "unserved"}
# Cisco's contact centres write these two as numbers.
_CODES = {
    "contacttype": {"1": "inbound", "2": "outbound", "3": "internal"},
    "contactdisposition": {"1": "unserved", "2": "served"},
}


@lru_cache(maxsize=4096)
def _label(text: str) -> str:
    spelt = words(text)
    return next((label for label, pattern in _LABELS.items() if re.fullmatch(pattern, spelt)), "")


def labels_of(heading: str, texts: list[str]) -> list[str]:
    """For each text one of the keys above, or "". A column of yes and no takes its meaning from its heading."""
    name = words(heading)
    if (codes := _CODES.get(heading.lower())) and codes.keys() & texts:
        return [codes.get(text, "") for text in texts]
    if is_about_direction(heading) and set(texts) <= {"I", "O", ""}:
        return [{"I": "inbound", "O": "outbound"}.get(text, "") for text in texts]
    flag = _label(re.sub(r"^(is|was|call) | (flag|y per n|call)$", "", name)) if name != "agent" else ""
    if flag and all(plain(text) in (*_YES, *_NO) for text in texts):
        return [flag if plain(text) in _YES else _OPPOSITES.get(flag, "") for text in texts]
    return [_label(text) if text[:1].isalnum() and not text.isdecimal() else "" for text in texts]


def is_about_direction(heading: str) -> bool:
    pattern = r"\b(direction|dir|richtung|sens|sentido|direccion|direzione|richting|d?context|in per out)\b"
    return bool(re.search(rf"{pattern}|^(call|contact|interaction) ?type$|^anruf(art|typ)$", words(heading)))


def is_about_outcome(heading: str) -> bool:
    return bool(re.search(r"\b(status|disposition|outcome|result\w*|ergebnis|statut|estado|esito)\b", words(heading)))


def unserved_labels(column: Column) -> list[bool]:
    """For each of its texts, whether it says that nobody served the caller."""
    labels = labels_of(column.name, column.texts)
    for place, text in enumerate(column.texts):  # as in "Inbound missed"
        labels[place] = _label(words(text).partition(" ")[2]) if labels[place] == "inbound" else labels[place]
    return [label == "unserved" or (label == "failed" and "served" in labels) for label in labels]
