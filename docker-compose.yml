# Matchfield with a Postgres container. The first time:
#
#   (umask 077; echo "POSTGRES_PASSWORD=$(openssl rand -hex 24)" >> .env)
#   docker compose run --rm matchfield token create --name NAME --role admin
#   docker compose up --detach --wait
#
# The token comes first because a container listens beyond its own loopback,
# which the service refuses to do without one. It is printed only once.

name: matchfield

services:
  postgres:
    image: postgres:17-alpine
    restart: unless-stopped
    environment:
      POSTGRES_USER: matchfield
      POSTGRES_PASSWORD: &password ${POSTGRES_PASSWORD:?put a password in .env as the top of docker-compose.yml shows}
      POSTGRES_INITDB_ARGS: --data-checksums
    volumes:
      - postgres:/var/lib/postgresql/data
    shm_size: 256mb
    stop_grace_period: 1m
    healthcheck:
      # Over TCP, because the image's first-run server answers on the socket.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=matchfield]
      interval: 2s
      retries: 60

  matchfield:
    build: .
    restart: unless-stopped
    depends_on:
      postgres:
        condition: service_healthy
    environment:
      MATCHFIELD_DATABASE_URL: postgres://matchfield@postgres:5432/matchfield?sslmode=disable
      PGPASSWORD: *password # apart from the URL, so that it needs no escaping
    ports:
      # This host only. Set up TLS before publishing on another address.
      - 127.0.0.1:${MATCHFIELD_PORT:-8080}:8080
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    stop_grace_period: 1m
    healthcheck:
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:8080/readyz"]
      interval: 5s
      start_period: 30s

volumes:
  postgres:
