"""The same twelve calls as switchboards write them, among rows that are not arrivals or not whole calls."""

from datetime import UTC, datetime, timedelta
from typing import NamedTuple

import numpy as np
import pytest


class Call(NamedTuple):
    number: int
    at: datetime
    wait: int
    talk: int  # 0 if the caller gave up

    def after(self, seconds):
        return self.at + timedelta(seconds=seconds)

    def epoch(self, seconds=0):
        return int(self.after(seconds).replace(tzinfo=UTC).timestamp())

    @property
    def end(self):
        return self.after(self.wait + self.talk)

    def either(self, served, lost):
        return served if self.talk else lost


# In each quarter of an hour two calls are served and one is lost.
TALKS = [100, 0, 140, 200, 260, 0, 0, 310, 170, 90, 0, 130]
CALLS = [
    Call(number, datetime(2026, 1, 13, 9, 0, 7) + timedelta(seconds=301 * number), 11 + 3 * number, talk)
    for number, talk in enumerate(TALKS)
]
MEANS = [120, 230, 240, 110]


def hms(seconds):
    return f"00:{seconds // 60:02}:{seconds % 60:02}"


def log(header, *lines):
    """Each of `lines` gives a row for a call, or None."""
    rows = [row for call in CALLS for line in lines if (row := line(call))]
    return "\n".join([header, *rows]).lstrip("\n") + "\n"


def with_others(header, inbound, *others):
    return log(
        header,
        lambda c: f"{c.at};{inbound};{c.talk}",
        *(lambda c, other=other: f"{c.after(33)};{other};999" for other in others),
    )


def outcomes(header, served, lost):
    return log(header, lambda c: f"{c.at};{c.either(served, lost)};{hms(c.talk or c.wait)}")


def record(c, since, length, billed, disposition, context="ext-queues"):
    return (
        f'"","555{c.number:04}","600","{context}","""A, B"" <555>","PJSIP/trunk-{c.number:08x}","Local/101@q-1;1",'
        f'"Queue","600,t","{c.after(since)}","{c.after(since) if billed else ""}","{c.after(since + length)}",'
        f'{length},{billed},"{disposition}","DOCUMENTATION"'
    )


def queue_events(c):
    events = [(0, "NONE|DID|600"), (0, "NONE|ENTERQUEUE||5550100|1"), (5, "SIP/101|RINGNOANSWER|5000")]
    ending = f"COMPLETECALLER|{c.wait}|{c.talk}|1" if c.number % 2 else f"BLINDTRANSFER|200|x|{c.wait}|{c.talk}|1"
    served = [(c.wait, f"SIP/102|CONNECT|{c.wait}|17.4|3"), (c.wait + c.talk, f"SIP/102|{ending}")]
    events += c.either(served, [(c.wait, f"NONE|ABANDON|1|1|{c.wait}")])
    return "\n".join(f"{c.epoch(late)}|{c.epoch()}.{c.number}|support|{event}" for late, event in events)


def in_database(c):
    rows = [line.split("|") for line in queue_events(c).splitlines()]
    stamp = "{:%F %T}.482113"
    return "\n".join(
        ",".join(["7", stamp.format(datetime.fromtimestamp(int(row[0]), UTC)), *[*row[1:], *[""] * 5][:9]])
        for row in rows
    )


LOGS = {
    "Five9": log(
        "CALL ID,TIMESTAMP,CAMPAIGN,CALL TYPE,DISPOSITION,CALL TIME,TALK TIME,HOLD TIME,AFTER CALL WORK TIME",
        lambda c: (
            f'{c.number + 1},"{c.at:%a, %d %b %Y %T}",Main,Inbound,{c.either("Sale lost", "Abandon")},'
            f"{hms(c.wait + c.talk)},{c.either(f'{hms(c.talk - 30)},00:00:10,00:00:20', '00:00:00,00:00:09,')}"
        ),
        lambda c: f'9{c.number}0,"{c.after(9):%a, %d %b %Y %T}",Cold,Manual,Sale,00:09:00,00:09:00,,',
        lambda c: f'9{c.number}1,"{c.after(9):%a, %d %b %Y %T}",Main,3rd party transfer,Sale,00:09:00,00:09:00,,',
    ),
    "German": with_others("Zeitpunkt;Richtung;Gesprächsdauer", "eingehend", "ausgehend", "intern"),
    "French": with_others("Début;Type;Durée de conversation", "Appel entrant", "Appel sortant"),
    "Spanish": with_others("Inicio;Tipo;Tiempo de conversación", "Entrante", "Saliente", "Interna"),
    "in and out": with_others("Start;I/O;Talk", "IN", "OUT"),
    "a flag for outbound": with_others("Start;Is Outbound;Talk", "0", "1"),
    "a flag for inbound": with_others("Start;inbound;Talk", "TRUE", "FALSE"),
    "a queue for those inside": with_others("Start;Queue;Talk", "Internal"),
    "one letter": with_others("Start;Direction;Talk", "I", "O"),
    "received and dialled": with_others("Start;Type;Talk", "Received", "Dialled"),
    "the way and the end in one label": outcomes("Start;Call type;Duration", "Inbound answered", "Inbound missed"),
    "Amazon Connect, with a transfer": log(
        "Contact ID,Initiation timestamp,Initiation method,Contact duration,Agent interaction duration,"
        "After contact work duration,Initial contact ID",
        lambda c: f"a{c.number},{c.at},INBOUND,{hms(c.wait + c.talk)},{c.either(f'{c.talk - 40},10', '0,0')},",
        lambda c: c.talk and f"b{c.number},{c.after(c.wait + c.talk - 40)},TRANSFER,00:00:30,30,0,a{c.number}",
    ),
    "legs by a reference": log(
        "Ref,Time,Talk", lambda c: f"R{c.number},{c.at},0", lambda c: f"R{c.number},{c.after(10)},{c.talk}"
    ),
    "phone numbers under a word for a time": log(
        "Received from,Date,Time,Talk", lambda c: f"1614960{c.number:03},{c.at:%F,%T},{c.talk}"
    ),
    "a summary beside the rows": log(
        "Start,Talk,,Summary,Calls", lambda c: f"{c.at},{c.talk},," + {0: "Total,12", 2: "Missed,4"}.get(c.number, ",")
    ),
    "padded under headings that are not": log(
        "call_id date time talk_time", lambda c: f"{c.number * 95:<6}  {c.at:%Y%m%d   %T}  {c.talk:>5}"
    ),
    "missed": outcomes("Start;Result;Duration", "Connected", "Missed"),
    "busy": outcomes("Start;Result;Duration", "Answered", "Voicemail"),
    "verpasst": outcomes("Beginn;Status;Dauer", "Angenommen", "Verpasst"),
    "abandonné": outcomes("Début;État;Durée", "Répondu", "Abandonné"),
    "a flag for abandoned": outcomes("Start;Abandoned?;Duration", "N", "Y"),
    "a flag for answered": outcomes("Start;Answered;Duration", "1", "0"),
    "not abandoned": outcomes("Start;Result;Duration", "Not abandoned", "Abandoned"),
    "a line that carries call after call": log(
        "Start,Channel,Talk", lambda c: f"{c.at},DAHDI/{c.number % 3}-1,{c.talk}"
    ),
    "no agent": outcomes("Start;Agent;Duration", "Kim", ""),
    "a duration with the wait in it": log(
        "Start,Status,Wait,Duration",
        lambda c: f"{c.at},{c.either('Answered', 'Abandoned')},{c.wait},{c.wait + c.talk}",
    ),
    "a duration from the first ring": log(
        "Start,Answer,End,Duration", lambda c: f"{c.at},{c.either(c.after(c.wait), '')},{c.end},{c.wait + c.talk}"
    ),
    "Asterisk's records without headings": log(
        "",
        lambda c: record(c, 0, 5, 0, "NO ANSWER"),
        lambda c: record(c, 5, c.wait + c.talk, c.talk, c.either("ANSWERED", "BUSY")),
        lambda c: record(c._replace(number=c.number + 50), 9, 77, 70, "ANSWERED", "from-internal"),
    ),
    "Asterisk, with the conversation on two legs": log(
        "calldate,dcontext,channel,billsec,disposition,uniqueid,linkedid",
        lambda c: f"{c.at},ext-queues,SIP/t-{c.number},{c.talk and c.wait + c.talk},ANSWERED,1.{c.number},1.{c.number}",
        lambda c: f"{c.after(c.wait - 4)},from-internal,Local/9-{c.number},{c.talk},ANSWERED,2.{c.number},1.{c.number}",
    ),
    "Asterisk's queue log": f"{CALLS[0].epoch(-999)}|NONE|NONE|NONE|QUEUESTART|\n" + log("", queue_events),
    "Asterisk's queue log in a database": log(
        "id,time,callid,queuename,agent,event,data1,data2,data3,data4,data5", in_database
    ),
    "3CX": log(
        "Call Time,Call ID,From,To,Direction,Status,Ringing,Talking,Cost",
        lambda c: f"{c.at:%FT%T},a-{c.number},0555,Q (800),Inbound,Waiting,00:00:00,{hms(c.wait)},0",
        lambda c: (
            f"{c.after(c.wait):%FT%T},a-{c.number},0555,Kim (101),Inbound Queue,"
            f"{c.either('Answered', 'Unanswered')},00:00:04,{hms(c.talk)},0"
        ),
        lambda c: f"{c.after(70):%FT%T},b-{c.number},Kim (101),Lee (102),Internal,Answered,00:00:04,00:07:00,0",
    ),
    "3CX, with a call's further legs under it": log(
        "Call Time,Caller ID,Destination,Status,Ringing,Talking,Totals",
        lambda c: f"{c.at},0555{c.number},Q (800),Waiting,00:00:00,{hms(c.wait)},{hms(c.wait + c.talk)}",
        lambda c: f",0555{c.number},Kim (101),{c.either('Answered', 'Unanswered')},00:00:04,{hms(c.talk)},",
    ),
    "Cisco's call manager": log(
        "cdrRecordType,globalCallID_callManagerId,globalCallID_callId,origLegCallIdentifier,dateTimeOrigination,"
        "callingPartyNumber,dateTimeConnect,dateTimeDisconnect,duration\n" + ",".join(["INTEGER"] * 9),
        lambda c: (
            f"1,1,{700 + c.number},{900 + c.number},{c.epoch()},2025550{c.number:03},"
            f"{c.either(c.epoch(c.wait), 0)},{c.epoch(c.wait + c.talk)},{c.talk}"
        ),
    ),
    "Cisco's contact centre": log(
        "sessionID,sessionSeqNum,contactType,contactDisposition,startDateTime,queueTime,talkTime,holdTime,workTime",
        lambda c: f"4{c.number},0,1,{c.either(2, 1)},{c.at},{c.wait},{c.either(f'{c.talk - 25},5,20', '0,0,0')}",
        lambda c: f"5{c.number},0,2,2,{c.after(20)},0,600,0,0",
    ),
    "Genesys, with a transfer": log(
        "Conversation ID,Date,Direction,Media Type,Abandoned,Total Handle",
        lambda c: f"c{c.number},{c.at},Inbound,voice,{c.either('NO', 'YES')},{hms(c.either(c.talk - 40, 0))}",
        lambda c: c.talk and f"c{c.number},{c.at},Inbound,voice,NO,00:00:40",
    ),
    "Zendesk": log(
        "Ticket ID,Date/Time,Agent,Call status,Direction,Wait time,Talk time,Consultation time,Wrap-up time",
        lambda c: (
            f"{c.either(800 + c.number, '')},{c.at},{c.either('Kim,Completed', ',Abandoned in queue')},inbound,"
            f"{c.wait},{c.either(f'{c.talk - 20},70,20', '0,0,0')}"
        ),
        lambda c: f",{c.after(5)},,Abandoned in IVR,inbound,0,0,0,0",
    ),
    "a row for each event": log(
        "Time,Call ID,Event",
        lambda c: f"{c.at},{c.number + 1},Queued",
        lambda c: f"{c.after(c.wait)},{c.number + 1},{c.either('Answered', 'Abandoned')}",
        lambda c: c.talk and f"{c.end},{c.number + 1},Ended",
    ),
    "a bank's steps, with zeros for those not taken": log(
        "call_id\tdate\tvru_entry\tq_start\toutcome\tser_start\tser_exit\tser_time",
        lambda c: (
            f"{c.number + 1}\t{c.at:%Y%m%d\t%T}\t{f'{c.after(5):%T}' if c.number % 3 else '0:00:00'}\t"
            + c.either(f"AGENT\t{c.after(c.wait):%T}\t{c.end:%T}\t{c.talk}", "HANG\t0:00:00\t0:00:00\t0")
        ),
        lambda c: f"{c.number + 50}\t{c.after(8):%Y%m%d\t%T}\t0:00:00\tPHANTOM\t0:00:00\t0:00:00\t0",
    ),
    "phone numbers first": log("Number,Date,Time,Talk", lambda c: f"170000{c.number:04},{c.at:%F,%T},{c.talk}"),
    "phone numbers beside seconds since 1970": log(
        "From,To,Timestamp,Talk", lambda c: f"1{c.number + 20}4960000,1632960999,{c.epoch()},{c.talk}"
    ),
    "a ticket's number that could be a date": log(
        "Ticket,When,Time,Talk", lambda c: f"{45000 + c.number},{c.at:%F,%T},{c.talk}"
    ),
    "a dummy date in the times": log("Date,Time,Talk", lambda c: f"{c.at:%F,1970-01-01 %T},{c.talk}"),
    "the date only at the end": log("Start,End,Talk", lambda c: f"{c.at:%T},{c.end},{c.talk}"),
    "a total on every row": log("Start,Talk,Total calls", lambda c: f"{c.at},{c.talk},12"),
    "a running count": log("Calls,Start,Talk", lambda c: f"{c.number + 1},{c.at},{c.talk}"),
    "a note beside the headings": log("Start,Talk,,Total calls,12", lambda c: f"{c.at},{c.talk},,,"),
    "a note beside a row": log("Start,Talk", lambda c: f"{c.at},{c.talk}" + ",,Total,12" * (c.number == 2)),
    "identifiers that a spreadsheet rounded": log(
        "Call ID,Start,Talk", lambda c: f"1.7682{c.number // 6}E+11,{c.at},{c.talk}"
    ),
    "a customer who comes again": log("Customer ID,Start,Talk", lambda c: f"{c.number // 2 + 1},{c.at},{c.talk}"),
    "padded, with empty cells": log(
        f"Calls of today\n\n{'Call start':21}{'Agent name':12}{'Talk':>5} Wait\n{'-' * 43}",
        lambda c: f"{c.at}  {c.either('Kim Lee', ''):12}{c.talk or '':>5} {c.wait:>4}",
    ),
    "padded to one space": log(
        "date     time      talk wait", lambda c: f"{c.at:%Y%m%d %T} {c.talk or '':>5} {c.wait:>4} "
    ),
    "padded around commas": log("Start               , Talk ", lambda c: f"{c.at} , {c.talk:>4} "),
    "no-break spaces": log(
        "Call\xa0start;Talk\xa0time\xa0", lambda c: f"{c.at:%d\xa0%b\xa0%Y\xa0%I:%M:%S\u202f%p};\xa0{c.talk}"
    ),
}


@pytest.mark.parametrize("name", LOGS)
def test_log(read, name):
    model = read(LOGS[name])
    assert str(model.timeline.start) == "2026-01-13"
    assert np.flatnonzero(model.demand.open).tolist() == [36, 37, 38, 39]
    assert model.demand.per_period[36:40].tolist() == [3, 3, 3, 3]
    assert model.demand.handle_time[36:40, 0].tolist() == MEANS
    assert "mean handle time of 175 s" in model.notes[1]
    assert model.warnings == ()


@pytest.mark.parametrize(
    ("name", "remark"),
    [
        ("German", 'left out 24 rows with "ausgehend", "intern" under "Richtung"'),
        ("3CX", 'one call for each "Call ID", so 12 rows add no arrival'),
        ("missed", "not from 4 rows that nobody answered"),
        ("Zendesk", '"Wait time", "Consultation time"'),
        ("Asterisk's queue log", "45 other events"),
    ],
)
def test_the_note_says_what_was_left_out(read, name, remark):
    assert remark in read(LOGS[name]).notes[0]


def test_outbound_calls_count_if_they_are_asked_for(read, refusal):
    model = read(LOGS["in and out"], queue="out")
    assert (model.demand.per_period.sum(), model.demand.handle_time[36, 0]) == (12, 999)
    assert 'only "OUT" under "I/O", which leaves out 12 rows' in model.notes[0]
    assert "none is an arrival" in refusal(read, with_others("Start;Direction;Talk", "Outbound"))


def test_labels_that_we_do_not_know_get_a_warning(read):
    assert "Lähtevä" in read(with_others("Start;Direction;Talk", "Saapuva", "Lähtevä")).warnings[0]
    assert "only a wait" in read(outcomes("Start;Status;Duration", "Vastattu", "Luopunut")).warnings[0]
    assert '"Admin time" is not in' in read(log("Start,Talk,Admin time", lambda c: f"{c.at},{c.talk},9")).warnings[0]


def test_times_and_lines_are_not_queues(read):
    content = log(
        "Start,Queue left,Line,Queue (min),Talk", lambda c: f"{c.at},{c.end},ISDN {c.number},0:{c.wait},{c.talk}"
    )
    assert read(content).warnings == ()


@pytest.mark.parametrize(
    "content",
    [
        log("ID,Start,Talk", lambda c: f"{c.number // 2 + 1},{c.at},{c.talk}"),
        log("Ticket no,Start,Talk", lambda c: f"A{c.number % 6},{c.at},{c.talk}"),
        log(
            "Caller,Start,Talk",
            lambda c: c.number < 6 and f"555{c.number},{c.at},0\n555{c.number},{c.after(15)},{c.talk}",
        ),
    ],
)
def test_rows_that_may_be_one_call_or_two(read, refusal, content):
    assert "demand.one_row_per" in refusal(read, content)
    assert [read(content, one_row_per=row).demand.per_period.sum() for row in ("leg", "call")] == [6, 12]


def test_a_number_that_comes_again_the_next_day_is_another_call(read):
    model = read(log("Ticket no,Start,Talk", *(lambda c, s=s: f"A{c.number},{c.after(s)},99" for s in (0, 86400))))
    assert model.demand.per_period.sum() == 24 and '"leg"' in model.warnings[0]


def test_a_step_that_some_calls_never_took_is_not_their_time(read, refusal):
    content = LOGS["a bank's steps, with zeros for those not taken"]
    assert "exactly midnight" in refusal(read, content, time_column="q_start")


@pytest.mark.parametrize(
    "header", ["Arrival,Triage,Service time", "Ankunft,Alter,Behandlungsdauer", "Check-in,Room,Duration"]
)
def test_bare_numbers_for_visits_need_their_unit(read, refusal, header):
    content = log(header, lambda c: f"{c.at + c.number * timedelta(minutes=2):%F %R},3,110")
    assert "demand.handle_time_unit" in refusal(read, content)
    assert read(content, handle_time_unit="min").demand.handle_time[36, 0] == 6600


def test_the_stamps_of_a_visit_give_the_unit(read):
    content = log("Arrival,Departure,Treatment time", lambda c: f"{c.at},{c.after(130 * 60)},110")
    assert read(content).demand.handle_time[36, 0] == 6600


def test_those_who_left_unseen_arrived_but_were_not_treated(read):
    content = log(
        "MRN,Arrival,Disposition,Treatment (min)",
        lambda c: f"7,{c.at},{c.either('Admitted,110', 'Left without being seen,45')}",
    )
    assert "12 arrivals" in (note := read(content).notes[1]) and "6,600 s" in note
