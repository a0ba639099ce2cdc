"""The invented figures of the broker outage drill, as a table and as a chart."""

from io import BytesIO

from PIL import Image, ImageDraw, ImageFont

EVENTS_QUEUED = 18_204
OUTAGE_MINUTES = 45
_DRAIN_MINUTES = 10
_MINUTES = range(0, 61, 5)


def table() -> bytes:
    rows = [f"{minute},{_waiting(minute)},0" for minute in _MINUTES]
    return "\n".join(["minute,events_waiting,events_lost", *rows, ""]).encode()


def chart() -> bytes:
    image = Image.new("RGB", (960, 480), "white")
    draw, font = ImageDraw.Draw(image), ImageFont.load_default(20)
    draw.text((40, 24), "Events waiting in the docks, by minute (sample data)", "#1b1f27", ImageFont.load_default(28))
    for events in range(0, 20_001, 5_000):
        draw.line([(120, _height(events)), (920, _height(events))], "#e1e4ea", 2)
        draw.text((108, _height(events)), f"{events:,}", "#596170", font, anchor="rm")
    for minute in _MINUTES:
        x = 160 + 12 * minute
        colour = "#3d4fc4" if minute <= OUTAGE_MINUTES else "#176b3a"
        draw.rectangle([x - 20, _height(_waiting(minute)), x + 20, _height(0)], colour)
        draw.text((x, _height(0) + 12), str(minute), "#596170", font, anchor="ma")
    image.save(png := BytesIO(), "PNG")
    return png.getvalue()


def _waiting(minute: int) -> int:
    share = min(minute / OUTAGE_MINUTES, 1 - (minute - OUTAGE_MINUTES) / _DRAIN_MINUTES)
    return round(EVENTS_QUEUED * max(share, 0))


def _height(events: int) -> int:
    return 420 - events * 320 // 20_000
