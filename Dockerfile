# Untested: this image has not been built or run. See docs/hosting.md.
FROM python:3.11-slim

WORKDIR /source
COPY requirements.txt .
RUN pip install --no-cache-dir -r requirements.txt
COPY . .
RUN pip install --no-cache-dir --no-deps . \
    && useradd --system --uid 1001 fieldkeep \
    && install -d -o fieldkeep -m 700 /data

USER fieldkeep
WORKDIR /data
ENV FIELDKEEP_DATA=/data
VOLUME /data
EXPOSE 8000
HEALTHCHECK CMD ["python", "-c", "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8000/healthz')"]
ENTRYPOINT ["fieldkeep"]
CMD ["serve", "--host", "0.0.0.0"]
