from django.http.multipartparser import MultiPartParser


class NameKeepingParser(MultiPartParser):
    def sanitize_file_name(self, file_name: str) -> str | None:
        """Django's own drops joiners and wide spaces, and reads `R&copy.txt` as HTML. Browsers escape a quote."""
        return file_name.replace("%22", '"').rpartition("/")[2].rpartition("\\")[2] or None
