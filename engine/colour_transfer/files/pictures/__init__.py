"""Still pictures, with their profiles and metadata."""
