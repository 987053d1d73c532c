"""Pictures of the stage, which the browser has taken, joined into a GIF."""

import base64
import io

from PIL import Image

from sortedl1.errors import InputError

# `browser/animation.js` keeps to these.
_MOST_FRAMES = 40
_LONGER_SIDE = 1280
_WHOLE_MS = 7000
_FRAME_MS = (180, 900)  # the least and the most
_LAST_FRAME_MS = 2000
_CORNER = (0, 0, 1, 1)


def gif(pictures: object) -> bytes:
    """Return a GIF that loops, from a list of PNG files in base 64."""
    if not isinstance(pictures, list) or not 0 < len(pictures) <= _MOST_FRAMES:
        raise InputError(f"An animation takes from 1 to {_MOST_FRAMES} pictures.")
    frames = [_frame(picture) for picture in pictures]
    # The stage grows when its words take another line.
    size = (max(frame.width for frame in frames), max(frame.height for frame in frames))
    first, *rest = (_padded(frame, size) for frame in frames)
    each = min(max(_WHOLE_MS // len(frames), _FRAME_MS[0]), _FRAME_MS[1])
    durations = [each] * len(rest) + [_LAST_FRAME_MS]
    file = io.BytesIO()
    first.save(file, "GIF", save_all=True, append_images=rest, duration=durations, loop=0)
    return file.getvalue()


def _frame(picture: object) -> Image.Image:
    try:
        image = Image.open(io.BytesIO(base64.b64decode(str(picture))), formats=["PNG"])
        if max(image.size) <= _LONGER_SIDE:
            return _with_256_colours(image.convert("RGB"))
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        pass
    raise InputError(f"Each picture must be a PNG of at most {_LONGER_SIDE} pixels a side.")


def _with_256_colours(image: Image.Image) -> Image.Image:
    reduced = image.quantize(method=Image.Quantize.FASTOCTREE)
    # Similar colours are averaged, which would turn the background, found in the corner, grey.
    palette, place = reduced.getpalette() or [], 3 * reduced.crop(_CORNER).tobytes()[0]
    palette[place : place + 3] = image.crop(_CORNER).tobytes()
    reduced.putpalette(palette)
    return reduced


def _padded(frame: Image.Image, size: tuple[int, int]) -> Image.Image:
    padded = frame.crop(_CORNER).resize(size)
    padded.paste(frame)
    return padded
