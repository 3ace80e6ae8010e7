"""The campaigns that come with the package."""

from pathlib import Path


def bundled_campaigns() -> dict[str, Path]:
    """Each bundled campaign's file, by name."""
    files = (Path(__file__).parents[1] / "campaigns").glob("*.toml")
    return dict(sorted((path.stem, path) for path in files))
