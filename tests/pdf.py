import pypdfium2
import zxingcpp


def _content(response):
    return response if isinstance(response, bytes) else b"".join(response.streaming_content)


def text_of(response):
    return " ".join(
        " ".join(page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(_content(response))).split()
    )


def codes_in(response):
    """What an independent reader decodes from the printed first page."""
    picture = pypdfium2.PdfDocument(_content(response))[0].render(scale=5).to_pil()
    return sorted(found.text for found in zxingcpp.read_barcodes(picture))
