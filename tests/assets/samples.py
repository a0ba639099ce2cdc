"""Small files of each format, made in code. The recordings have true headers around silence or filler."""

import struct
import wave
from io import BytesIO, StringIO

import ezdxf
from PIL import Image
from pypdf import PdfWriter
from pypdf.generic import DecodedStreamObject, DictionaryObject, NameObject


def saved(picture, file_format, **options):
    buffer = BytesIO()
    picture.save(buffer, file_format, **options)
    return buffer.getvalue()


def image(file_format, size=(40, 20), mode="RGB", **options):
    return saved(Image.new(mode, size), file_format, **options)


def png_claiming(width, height):
    data = image("PNG")
    return data[:16] + struct.pack(">II", width, height) + data[24:]


def pdf(*pages, change=None):
    writer = PdfWriter()
    font = {"/Type": "/Font", "/Subtype": "/Type1", "/BaseFont": "/Helvetica"}
    font = DictionaryObject({NameObject(key): NameObject(value) for key, value in font.items()})
    for text in pages:
        page = writer.add_blank_page(200, 200)
        page["/Resources"][NameObject("/Font")] = DictionaryObject({NameObject("/F"): font})
        page.replace_contents(stream(f"BT /F 12 Tf 10 100 Td ({text}) Tj ET".encode()).flate_encode())
    if change:
        change(writer)
    buffer = BytesIO()
    writer.write(buffer)
    return buffer.getvalue()


def stream(data):
    content = DecodedStreamObject()
    content.set_data(data)
    return content


def dxf(draw=lambda plan: plan.add_line((0, 0), (2, 1)), *, binary=False):
    document = ezdxf.new()
    draw(document.modelspace())
    buffer = BytesIO() if binary else StringIO()
    document.write(buffer, fmt="bin" if binary else "asc")
    return buffer.getvalue() if binary else buffer.getvalue().encode()


def wav(rate=8000, channels=1, seconds=0.1):
    buffer = BytesIO()
    with wave.open(buffer, "wb") as file:
        file.setparams((channels, 1, rate, 0, "NONE", ""))
        file.writeframes(b"\x80" * int(rate * seconds) * channels)
    return buffer.getvalue()


def mp3(frames=3):
    """MPEG-2.5 Layer III at 8 kbit/s and 8 kHz: 72 ms a frame."""
    return b"\xff\xe3\x18\xc0".ljust(72, b"\0") * frames


def aac(frames=3, rate_code=11):
    """Code 11 is 8 kHz: 128 ms a frame."""
    return (0xFFF1 << 40 | 1 << 38 | rate_code << 34 | 1 << 30 | 12 << 13).to_bytes(7).ljust(12, b"\0") * frames


def flac(rate=44100, seconds=1):
    return b"fLaC\x80\0\0\x22" + bytes(10) + (rate << 44 | 15 << 36 | rate * seconds).to_bytes(8) + bytes(16)


def opus(channels=2, seconds=1):
    def page(samples, packet):
        return b"OggS\0\0" + struct.pack("<qIIIBB", samples, 7, 0, 0, 1, len(packet)) + packet

    return page(0, b"OpusHead" + struct.pack("<BBHIhB", 1, channels, 0, 48000, 0, 0)) + page(seconds * 48000, b"\xf8")


def webm(codec=b"A_OPUS", channels=1, seconds=0, sound=b"\xf8\xff\xfe", doc_type=b"webm"):
    """As a browser records it: the segment and cluster have no length, and there is no duration."""

    def element(name, value):
        return bytes.fromhex(name) + bytes([0x80 | len(value)]) + value

    audio = element("E1", element("B5", struct.pack(">f", 48000)) + element("9F", bytes([channels])))
    return (
        element("1A45DFA3", element("4282", doc_type))
        + bytes.fromhex("18538067 01FFFFFFFFFFFFFF")
        + element("1654AE6B", element("AE", element("86", codec) + audio))
        + bytes.fromhex("1F43B675 FF")
        + element("E7", (seconds * 1000).to_bytes(4))
        + element("A3", b"\x81\0\0\x80" + sound)
    )


def box(name, content):
    return struct.pack(">I4s", len(content) + 8, name) + content


def mp4(handler=b"soun", seconds=1, sound=b"\x21\x10"):
    header = box(b"mvhd", bytes(12) + struct.pack(">II", 1000, seconds * 1000) + bytes(80))
    track = box(b"trak", box(b"mdia", box(b"hdlr", bytes(8) + handler + bytes(13))))
    return box(b"ftyp", b"M4A \0\0\0\0") + box(b"moov", header + track) + box(b"mdat", sound)


def fragmented_mp4(seconds=4):
    """As a browser records it. Its fragments state their times in each of the three ways, beside another track's."""

    def words(name, *values):
        return box(name, struct.pack(f">{len(values)}I", *values))

    def fragment(header, run):
        return box(b"moof", box(b"traf", words(b"tfhd", *header) + words(b"trun", *run))) + box(b"mdat", b"\x21\x10")

    media = box(b"mdia", words(b"mdhd", 0, 0, 0, 8000, 0, 0) + box(b"hdlr", bytes(8) + b"soun" + bytes(13)))
    track = box(b"trak", words(b"tkhd", 0, 0, 0, 7) + media)
    return (
        box(b"ftyp", b"iso5\0\0\0\0")
        + box(b"moov", track + box(b"mvex", words(b"trex", 0, 7, 1, 1000, 0, 0)))
        + fragment([0, 7], [0, 8])
        + fragment([0x9, 7, 0, 0, 2000], [0, 4])
        + fragment([0x8, 2, 8000], [0, 9999])
        + fragment([0, 7], [0x301, 2, 99, 8000, 1, (seconds - 3) * 8000, 1])
    )
