"""One module for each picture format: `decode(stream) -> Stored`, and a way to write a Picture."""
