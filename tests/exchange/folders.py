from cortex.exchange.reading.folder import read_folder

CONTEXT = "## Context\n\nOrders arrive faster than we can bill them.\n"


def adr(title="Use queues", status="Accepted", date="2021-03-04", more=""):
    return f"# {title}\n\nDate: {date}\n\n## Status\n\n{status}\n\n{CONTEXT}{more}"


def write(folder, files):
    for name, content in files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder


def read(folder, files, **options):
    return {record.file: record for record in read_folder(write(folder, files), **options).records}


def read_one(folder, content, name="0002-queues.md"):
    return read(folder, {name: content})[name]
