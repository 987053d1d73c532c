"""Make the manual's pictures in docs/pictures: python -m scripts.pictures [NAME ...]."""
