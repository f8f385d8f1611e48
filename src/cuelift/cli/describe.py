"""`cuelift describe`: the user's own columns for each video."""

import click

from cuelift.cli.output import print_table, print_warning
from cuelift.cli.words import counted


@click.command()
@click.argument("store", metavar="DIR")
@click.argument("file", metavar="FILE.csv")
def command(store: str, file: str) -> None:
    """Describe the videos of the store DIR. FILE.csv has a `video` column and any others, such as event or date.

    They become filters in the viewer and the report, and columns of the table `videos`.
    """
    from cuelift.season.descriptions import write_descriptions
    from cuelift.season.sheets import read_video_list
    from cuelift.season.store import open_season

    season = open_season(store)
    videos, unknown = read_video_list(season, file)
    for line in unknown:
        print_warning(file, f"line {line.number}: {line.cells['video']!r} is not in the store, and is left out")
    write_descriptions(season.folder, {video.footage: columns for video, columns in videos.items()})
    rows = [(video.footage.name, *(value or None for value in columns.values())) for video, columns in videos.items()]
    title = f"Described {len(videos)} of {counted(len(season.videos), 'video')}"
    print_table(title, ("video", *next(iter(videos.values()))), rows)
