"""What the heading of a column of dates or times says about it."""

import re

from scheduler.reading.cells.spelling import words

DATE = (
    r"\w*(?<!up)(?<!candi)date|dates|days?|dd|dom|\w*datum|tag|jour|fecha|dia|data|giorno|dag|dt|ds|weekday|wochentag"
)
YEAR = r"year|yr|yy|yyyy|jahr|annee|an|ano|anno|jaar"
MONTH = r"month|mon|mth|monat|mois|mes|mese|maand"
WEEK = r"week|wk|w per [ce]|wc|woche|kw|kalenderwoche|semaine|semana|settimana"
HOUR = r"hours?|hr|stunde|heure|hora|ora|uur"
TIME = rf"time|times|period|periode|interval\w*|slot|uhrzeit|zeit\w*|tijd|horario|tranche|franja|{HOUR}"
START = (
    r"start\w*|begin\w*|from|arriv\w*|offered|queued|enqueue\w*|entered|entry|created|received|initiat\w*|originat\w*"
    r"|check ?in|von|ankunft\w*|eingang|debut|inicio|llegada|inizio"
)
END = (
    r"end|ends|ending|ended|endtime|to|until|finish\w*|stop|exit|bis|ende|fin|disconnect\w*|hang\w*|closed|depart\w*"
    r"|discharge\w*"
)
ANSWER = r"answer\w*|connect\w*|seen|served|(ser|service|treatment|talk|consult\w*) (start\w*|begin\w*)"
PAPERWORK = r"export\w*|updated|modified|generated|printed|loaded|birth|dob|week|abandon\w*"
_ANY = rf"{DATE}|{TIME}|{START}|{END}|timestamp|datetime|stamp|ts|epoch|when|year|month|minute"


def is_time_heading(name: str) -> bool:
    return says(name, _ANY)


def says(name: str, pattern: str) -> bool:
    return bool(re.search(rf"\b({pattern})\b", words(name)))


def is_called(name: str, pattern: str) -> bool:
    return bool(re.fullmatch(pattern, words(name)))
