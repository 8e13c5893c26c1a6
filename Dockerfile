FROM python:3.13.7-slim-bookworm

ENV PYTHONUNBUFFERED=1 \
    MASSPROJ_BIND=0.0.0.0:8000
# Otherwise glibc keeps the memory that each thread has freed apart.
ENV MALLOC_ARENA_MAX=1

WORKDIR /app
COPY pyproject.toml constraints.txt README.md LICENSE app.py gunicorn.conf.py ./
COPY projection_engine projection_engine
COPY layouts layouts
COPY callbacks callbacks
COPY assets assets
COPY data data
RUN python -m pip install --no-cache-dir --constraint constraints.txt --editable ".[host]" \
    && python -m compileall -q app.py projection_engine layouts callbacks

USER 10001:10001
EXPOSE 8000
HEALTHCHECK --interval=30s --timeout=5s --start-period=20s CMD ["python", "callbacks/hosting/probe.py"]
# gunicorn fails on a WEB_CONCURRENCY that is no number before it reads its settings, so check first.
ENTRYPOINT ["sh", "-c", "python gunicorn.conf.py && exec \"$@\"", "sh"]
CMD ["gunicorn", "app:server"]
