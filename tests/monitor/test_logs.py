import io
import logging
import os
import subprocess
import sys
import threading

from inspector.monitor.logs import BURST_LINES, LONGEST_LINE, QUEUED_LINES, WINDOW_S, LineHandler


def record(message, line=1, level=logging.WARNING):
    return logging.LogRecord("test", level, "file.py", line, "%s", (message,), None)


def written(*records):
    stream = io.StringIO()
    handler = LineHandler(stream, journal=True)
    for each in records:
        handler.handle(each)
    handler.close()
    return stream.getvalue().splitlines()


def test_users_text_stays_on_its_line():
    assert written(record("lot é\r\n<3>ok\x1b[2J\u2028%s")) == [r"<4>lot é\r\n<3>ok\x1b[2J\u2028%s"]


def test_a_long_line_keeps_both_its_ends():
    (line,) = written(record("start" + "x" * 100_000 + "cause", level=logging.ERROR))
    assert line.startswith("<3>start")
    assert line.endswith("cause")
    assert len(line) < LONGEST_LINE + 20


def test_a_flood_is_cut_and_counted_without_silencing_other_messages():
    now_s, stream = 0.0, io.StringIO()
    handler = LineHandler(stream, journal=True, clock=lambda: now_s)
    for _ in range(BURST_LINES + 90):
        handler.handle(record("reject"))
    handler.handle(record("fault", line=2))
    now_s += WINDOW_S
    handler.handle(record("reject"))
    handler.close()

    summary = "<4>reject (90 more like this were left out)"
    assert stream.getvalue().splitlines() == [*["<4>reject"] * BURST_LINES, "<4>fault", summary]


def test_a_stuck_reader_never_holds_up_the_caller():
    reading = threading.Event()

    class Stuck(io.StringIO):
        def write(self, text):
            reading.wait()
            return super().write(text)

    stream = Stuck()
    handler = LineHandler(stream, journal=False)
    for line in range(3 * QUEUED_LINES):
        handler.handle(record("hello", line))
    assert stream.getvalue() == ""
    reading.set()
    handler.close()
    assert QUEUED_LINES <= stream.getvalue().count(" warning: hello\n") <= QUEUED_LINES + 1


def test_the_journal_is_recognised_and_the_last_line_survives_exit(tmp_path):
    program = (
        "import logging; from inspector.monitor.logs import set_up_logging;"
        "set_up_logging(); set_up_logging(); logging.info('bye')"
    )
    path = tmp_path / "journal"
    with path.open("w") as journal:
        named = {**os.environ, "JOURNAL_STREAM": f"{path.stat().st_dev}:{path.stat().st_ino}"}
        subprocess.run([sys.executable, "-c", program], env=named, stderr=journal, check=True)
    piped = subprocess.run([sys.executable, "-c", program], env=named, capture_output=True)

    assert path.read_text() == "<6>bye\n"
    assert piped.stderr.endswith(b" info: bye\n")
