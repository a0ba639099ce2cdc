import wave
from contextlib import contextmanager


@contextmanager
def set_up(reader):
    (reader.folder / "results.csv").write_text("run,p95_ms\n812,41\n")
    with wave.open(str(reader.folder / "call.wav"), "wb") as call:
        call.setparams((1, 2, 8000, 0, "NONE", ""))
        call.writeframes(bytes(1_500_000))
    yield
    assert (reader.folder / "copy.csv").read_text() == "run,p95_ms\n812,41\n"
    assert "call.wav" in [asset["file_name"] for asset in reader.api("GET", "/assets")]
