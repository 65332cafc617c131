"""However the server ends, its workers end too and the saved work stays."""

import json
import signal
from urllib.parse import urlsplit
from urllib.request import ProxyHandler, build_opener

import psutil
import pytest

import scheduler

pytestmark = pytest.mark.slow


def ask(server, path, **values):
    body = json.dumps(values).encode() if path.startswith("api") else None
    with build_opener(ProxyHandler({})).open(server.address + path, body) as answer:
        return json.load(answer)


@pytest.mark.parametrize("ending", ["the stop button", "SIGINT", "SIGKILL"])
def test_no_worker_is_left(start_server, tmp_path, ending):
    scheduler.init("call-centre", out=tmp_path)
    server = start_server()
    process = psutil.Process(server.process.pid)
    listening = [tuple(found.laddr) for found in process.net_connections() if found.status == psutil.CONN_LISTEN]
    assert listening == [("127.0.0.1", urlsplit(server.address).port)]

    ask(server, "api/edit_rules", edits=[{"key": ["name"], "text": "Saved"}], save=True)
    ask(server, "api/start_search", seconds=3600)
    while (state := ask(server, "search"))["cost"] is None:
        assert state["running"]
    workers = process.children(recursive=True)
    assert workers
    if ending == "the stop button":
        ask(server, "api/stop_search")
        while ask(server, "search")["running"]:
            pass
    else:
        process.send_signal(getattr(signal, ending))
        assert server.process.wait(60) == (0 if ending == "SIGINT" else -signal.SIGKILL)
    _, alive = psutil.wait_procs(workers, timeout=5)
    assert [worker for worker in alive if worker.status() != psutil.STATUS_ZOMBIE] == []

    overview = ask(server if ending == "the stop button" else start_server(), "api/overview")
    assert (overview["title"], len(overview["plans"])) == ("Saved", int(ending != "SIGKILL"))
