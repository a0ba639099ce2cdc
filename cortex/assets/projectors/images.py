"""Smaller copies of an image: upright, in sRGB, and with nothing of the original but its pixels."""

from contextlib import suppress
from io import BytesIO
from pathlib import Path

from PIL import Image, ImageCms, ImageOps

from cortex.assets.media.images import check_dimensions
from cortex.assets.projectors.result import Projected

THUMBNAIL_EDGE = 320
PREVIEW_EDGE = 2_048
MAX_IMAGE_BYTES = 4 * 1024 * 1024


def thumbnail(path: Path) -> Projected:
    return _copy(path, THUMBNAIL_EDGE)


def preview(path: Path) -> Projected:
    return _copy(path, PREVIEW_EDGE)


def _copy(path: Path, edge: int) -> Projected:
    with Image.open(path, formats=["PNG", "JPEG", "GIF", "WEBP"]) as source:
        check_dimensions(*source.size)
        source.draft(None, (edge, edge))  # a JPEG can be decoded at a fraction of its size
        image = _in_full_colour(source)
        image.thumbnail((edge, edge), Image.Resampling.LANCZOS)
        with suppress(SyntaxError, ValueError, TypeError):  # damaged EXIF data doesn't spoil the picture
            ImageOps.exif_transpose(image, in_place=True)
        return encode(_in_srgb(image), is_photo=source.format in {"JPEG", "MPO"})


def _in_full_colour(image: Image.Image) -> Image.Image:
    if image.mode.startswith("I"):  # converting 16-bit grey would clip it to white
        return image.point(lambda level: level / 257).convert("L")
    if image.has_transparency_data:
        return image if image.mode == "RGBA" else image.convert("RGBA")
    return image if image.mode in {"RGB", "L", "CMYK"} else image.convert("RGB")


def _in_srgb(image: Image.Image) -> Image.Image:
    mode = "RGBA" if image.mode == "RGBA" else "RGB"
    if profile := image.info.get("icc_profile"):
        with suppress(ImageCms.PyCMSError):
            image = (
                ImageCms.profileToProfile(image, BytesIO(profile), ImageCms.createProfile("sRGB"), outputMode=mode)
                or image
            )
    return image.convert(mode)


def encode(image: Image.Image, *, is_photo: bool = False) -> Projected:
    """PNG keeps diagrams sharp. What is too heavy for it becomes a JPEG, or shrinks if it is transparent."""
    image.info = {}
    buffer = BytesIO()
    image.save(buffer, "JPEG" if is_photo else "PNG", quality=85)
    if buffer.tell() <= MAX_IMAGE_BYTES:
        return Projected("image/jpeg" if is_photo else "image/png", buffer.getvalue())
    if not is_photo and (image.mode == "RGB" or image.getchannel("A").getextrema() == (255, 255)):
        return encode(image.convert("RGB"), is_photo=True)
    return encode(ImageOps.scale(image, 0.7), is_photo=is_photo)
