"""Write a workspace's canon as a folder of Markdown files, which `reading.exported` reads back."""
