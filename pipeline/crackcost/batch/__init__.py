"""A whole study in parts: planning them, running them on an engine, and staging what they give."""

# By name, so that workers can start loading it before this process has.
WORKER_MODULE = f"{__name__}.worker"
