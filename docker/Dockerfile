FROM python:3.11-slim-bookworm AS build
COPY . /source
RUN python -m venv /opt/cortex \
    && /opt/cortex/bin/pip install --no-cache-dir --constraint /source/requirements.lock "/source[s3]"

FROM python:3.11-slim-bookworm
RUN useradd --uid 10001 --no-create-home cortex && install -d -o cortex -g cortex -m 700 /data
COPY --from=build /opt/cortex /opt/cortex
ENV PATH=/opt/cortex/bin:$PATH CORTEX_HOME=/data PYTHONUNBUFFERED=1
USER 10001
VOLUME /data
EXPOSE 8000
CMD ["cortex", "serve", "--host", "0.0.0.0"]
