# POSTGRES_PASSWORD=... docker compose up --detach
# docker compose exec server motionsearch keys create admin --role admin

x-motionsearch: &motionsearch
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 75s
  environment:
    MOTIONSEARCH_DATABASE_URL: postgresql://motionsearch@database/motionsearch
    PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD to a password of your choice}
  volumes:
    - kernels:/data
  depends_on:
    database:
      condition: service_healthy

services:
  database:
    image: postgres:16
    restart: unless-stopped
    environment:
      POSTGRES_USER: motionsearch
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD to a password of your choice}
    volumes:
      - library:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, motionsearch]
      interval: 2s
      retries: 30

  server:
    <<: *motionsearch
    command: [serve, --no-worker]
    ports:
      - 8000:8000

  worker:
    <<: *motionsearch
    command: [worker]
    healthcheck:
      disable: true

volumes:
  library:
  kernels:
