# Three nodes, at ports 8081 to 8083 of this machine's loopback; see docs/cluster.md.
#   PLAT_CLUSTER_TOKEN=$(openssl rand -hex 32) PLAT_TOKEN=... docker compose up --build
x-node: &node
  build: .
  restart: unless-stopped
  environment:
    PLAT_CLUSTER_PEERS: plat1:6222,plat2:6222,plat3:6222
    PLAT_CLUSTER_TOKEN: ${PLAT_CLUSTER_TOKEN:?set it to the secret that the nodes share}
    PLAT_TOKEN: ${PLAT_TOKEN:?set it to the token for writes}

services:
  plat1:
    <<: *node
    command: [serve, --cluster-listen, "plat1:6222"]
    ports: ["127.0.0.1:8081:8080"]
    volumes: ["data1:/data"]
  plat2:
    <<: *node
    command: [serve, --cluster-listen, "plat2:6222"]
    ports: ["127.0.0.1:8082:8080"]
    volumes: ["data2:/data"]
  plat3:
    <<: *node
    command: [serve, --cluster-listen, "plat3:6222"]
    ports: ["127.0.0.1:8083:8080"]
    volumes: ["data3:/data"]

volumes:
  data1:
  data2:
  data3:
