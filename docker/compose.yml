# From the repository's root: docker compose --file docker/compose.yml up --build
name: portfolioweb

services:
  web:
    build: ..
    image: portfolioweb
    restart: unless-stopped
    # There is no sign-in, so the port is published to this machine only.
    ports:
      - "127.0.0.1:8080:8080"
    volumes:
      - data:/data

volumes:
  data:
