from pypdf import PdfReader


def pages_of(path):
    """The text of each page, as an independent reader finds it."""
    return [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]
