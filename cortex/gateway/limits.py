"""The gateway's own limits. Those on files, chunks and uploads are the store's."""

from cortex.assets.limits import MAX_CHUNK_BYTES

MAX_REQUEST_CHARACTERS = 64 * 1024
MAX_HEADER_BYTES = 4096
MAX_MESSAGE_BYTES = 2 * MAX_CHUNK_BYTES  # So that a chunk a little too large gets an answer, not a closed connection.
MAX_WAITING_MESSAGES = 4
MAX_READ_BYTES = 512 * 1024
MAX_BINDINGS_SHOWN = 100
PROGRESS_EVERY_BYTES = 1024 * 1024

MAX_DOWNLOADS = 2  # for each connection
DOWNLOAD_SECONDS = 3600

MAX_CONNECTIONS = 200
MAX_CONNECTIONS_EACH = 16  # for each principal
DATABASE_THREADS = 8

LOG_POLL_SECONDS = 0.25
KEY_CHECK_SECONDS = 2
SEND_SECONDS = 30
CLOSE_SECONDS = 2
