"""Files over JSON-RPC and WebSocket. On the wire an "artifact" is an asset, and a "message" is a comment."""
