import signal
import sys


def exit_on(*signals: signal.Signals, status: int | None = None) -> None:
    """Unwind on any of these signals, so that whatever the command started is stopped."""

    def leave(received: int, _frame: object) -> None:
        for number in signals:  # A second signal must not cut the clean-up short.
            signal.signal(number, lambda *_: None)
        sys.exit(128 + received if status is None else status)

    for number in signals:
        under_nohup = number == signal.SIGHUP and signal.getsignal(number) == signal.SIG_IGN
        if not under_nohup:
            signal.signal(number, leave)
