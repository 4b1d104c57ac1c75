# Two web servers and two workers on PostgreSQL, behind nginx. From the repository's root:
#   PUBLIC_URL=https://HOST/plans DB_PASSWORD=... docker compose --file docker/compose.cluster.yml up --build
# Put the certificate and its key in docker/tls/, readable by user 101. On other machines, run the same image with
# the same connection string.
name: portfolioweb

x-node: &node
  image: portfolioweb
  pull_policy: never
  restart: unless-stopped
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  init: true
  stop_grace_period: 15s
  depends_on:
    database:
      condition: service_healthy

x-database: &database
  Data__ConnectionString: Host=database;Database=portfolioweb;Username=portfolioweb;Password=${DB_PASSWORD:?Set DB_PASSWORD}

x-web: &web
  <<: *database
  Runs__AtOnce: "0"
  Proxy__PublicUrl: ${PUBLIC_URL:?Set PUBLIC_URL to the address that people type, ending in /plans}
  # The web servers publish no port, so only containers of this file can reach them.
  Proxy__Trusted: 10.0.0.0/8;172.16.0.0/12;192.168.0.0/16

services:
  proxy:
    image: nginxinc/nginx-unprivileged:stable-alpine
    restart: unless-stopped
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    depends_on: [web1, web2]
    ports:
      - "443:8443"
    volumes:
      - ./nginx.conf:/etc/nginx/conf.d/default.conf:ro
    secrets: [tls_certificate, tls_key]

  web1:
    <<: *node
    build: ..
    pull_policy: missing
    environment: *web

  web2:
    <<: *node
    environment: *web

  worker:
    <<: *node
    command: [worker]
    environment:
      <<: *database
      Runs__AtOnce: "1"
    deploy:
      replicas: 2

  database:
    image: postgres:17
    restart: unless-stopped
    user: postgres
    read_only: true
    tmpfs: [/tmp, /var/run/postgresql]
    cap_drop: [ALL]
    environment:
      POSTGRES_USER: portfolioweb
      POSTGRES_PASSWORD: ${DB_PASSWORD}
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, portfolioweb]
      interval: 5s
      retries: 20
    volumes:
      - database:/var/lib/postgresql/data

secrets:
  tls_certificate:
    file: tls/certificate.pem
  tls_key:
    file: tls/key.pem

volumes:
  database:
