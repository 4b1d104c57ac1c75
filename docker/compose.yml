# One machine, on SQLite. From the repository's root:
#   docker compose --file docker/compose.yml up --build
# The log then shows a link that sets the first administrator's password.
name: portfolioweb

services:
  web:
    build: ..
    image: portfolioweb
    restart: unless-stopped
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    init: true
    stop_grace_period: 15s
    environment:
      Proxy__PublicUrl: ${PUBLIC_URL:-}
      Proxy__Trusted: ${TRUSTED_PROXY:-}
    # Plain HTTP, so only to this machine, where a TLS proxy takes it further.
    ports:
      - "127.0.0.1:8080:8080"
    volumes:
      - data:/data

volumes:
  data:
