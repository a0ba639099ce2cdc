"""Read a folder of decision records into plain values. Nothing here touches the database."""
