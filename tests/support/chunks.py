"""A video's analysis by the very tasks that workers run, one chunk a step."""

from cuelift.pipeline.chunks import plan
from cuelift.season import tasks


def analyse_in_chunks(path, chunk_s, settings):
    index, assembly = tasks.index_video(path), tasks.Assembly()
    for chunk in plan(index, chunk_s):
        assembly = assembly.then(tasks.assemble(assembly.state, [tasks.observe_chunk(path, chunk, settings)], settings))
    return tasks.conclude(assembly, [], settings, "", index)
