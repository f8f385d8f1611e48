"""How the user's own files name a video, so that they still do when it has been moved."""

import os
from dataclasses import dataclass
from pathlib import Path

from cuelift.errors import InputError
from cuelift.season.table_files import Recipe, id_of, read_video


@dataclass(frozen=True)
class Footage:
    """A video by its path and by a digest of its content. A recording in parts goes by its first."""

    path: str
    content: str | None

    @staticmethod
    def of(recipe: Recipe) -> "Footage":
        return Footage(recipe.path, recipe.part_contents[0])

    def means(self, stored: "Footage", folder: Path) -> bool:
        """Whether this names a video of the store. Of two copies, it names only the one at its own path."""
        if self.content is None or stored.content is None:
            return self.path == stored.path
        return self.content == stored.content and (self.path == stored.path or not self._is_in(folder))

    def _is_in(self, folder: Path) -> bool:
        try:
            recipe = read_video(folder, id_of(Path(self.path)))[1]
        except InputError:
            return False
        return recipe is not None and Footage.of(recipe) == self

    @property
    def name(self) -> str:
        return os.path.basename(self.path)  # noqa: PTH119 - it is only text, and may not be a path on this system
