"""The user's pictures, scaled for the page and stripped of what a camera records about them."""

import io
from dataclasses import dataclass, field
from pathlib import Path

from peatrisk.report.blocks import Illustration

_DPI = 200
_SCREEN_DPI = 96
_MM_PER_INCH = 25.4


@dataclass
class Album:
    images: dict[str, bytes] = field(default_factory=dict)

    def add(self, path: Path, caption: str, room_mm: tuple[float, float] = (170, 105)) -> Illustration:
        from PIL import Image, ImageOps

        with Image.open(path, formats=("PNG", "JPEG")) as opened:
            photograph = opened.format != "PNG"
            image = ImageOps.exif_transpose(opened)
        if image.mode.startswith("I"):
            image = image.point(lambda level: level / 256).convert("L")
        scale = min(room_mm[0] / image.width, room_mm[1] / image.height, _MM_PER_INCH / _SCREEN_DPI)
        width_mm, height_mm = image.width * scale, image.height * scale
        image = image.convert("RGBA")
        image.thumbnail((max(1, width_mm / _MM_PER_INCH * _DPI), max(1, height_mm / _MM_PER_INCH * _DPI)))
        flat = Image.new("RGB", image.size, "white")
        flat.paste(image, mask=image)
        flat.save(stream := io.BytesIO(), "JPEG" if photograph else "PNG", quality=88)
        key = f"picture-{len(self.images) + 1}"
        self.images[key] = stream.getvalue()
        return Illustration(key, width_mm, height_mm, caption, caption)
