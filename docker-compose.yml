# Four robots in containers solve a generated mission, and leave the result in covey-out/.
#
#   docker compose up                        with a server, to a certified optimum
#   docker compose --profile rbcd up         or asapp, peer to peer; or bundle
#   COVEY_DELAY=50ms COVEY_DROP=0.2 docker compose up
#
# For your own data, `covey split` writes a Compose file. docs/deployment.md has the rest.

x-container: &container
  image: ${COVEY_IMAGE:-covey}
  pull_policy: never
  profiles: [newton, rbcd, asapp, bundle]
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-member: &member
  <<: *container
  entrypoint: [covey-member, --zero-if-final, /work/team]
  restart: on-failure:5

x-mission: &mission
  <<: *container
  entrypoint:
    - bash
    - -c
    - covey-mission "$$@" --delay "$$DELAY" --drop "$$DROP" $$FLAGS
    - mission
  environment:
    DELAY: ${COVEY_DELAY:-0ms}
    DROP: ${COVEY_DROP:-0}
    FLAGS: ${COVEY_FLAGS:-}
  network_mode: none
  depends_on: [merge]
  volumes:
    - robot0:/members/robot0
    - robot1:/members/robot1
    - robot2:/members/robot2
    - robot3:/members/robot3
    - server:/members/server

services:
  robot0:
    <<: *member
    command: [robot0]
    volumes: ["robot0:/work"]
    # All the services share this image.
    build:
      context: .
      dockerfile: deploy/Dockerfile
      args:
        BASE: ${COVEY_BASE:-debian:12-slim}
        DEB: ${COVEY_DEB:-}
  robot1: {<<: *member, command: [robot1], volumes: ["robot1:/work"]}
  robot2: {<<: *member, command: [robot2], volumes: ["robot2:/work"]}
  robot3: {<<: *member, command: [robot3], volumes: ["robot3:/work"]}
  server: {<<: *member, command: [server], volumes: ["server:/work"], profiles: [newton, bundle]}

  # A profile is one of these, which gives the waiting members their files. The default is in .env.
  newton: {<<: *mission, profiles: [newton], command: [grid, --topology=server]}
  rbcd: {<<: *mission, profiles: [rbcd], command: [grid, --method=rbcd++]}
  asapp: {<<: *mission, profiles: [asapp], command: [grid, --method=asapp]}
  bundle: {<<: *mission, profiles: [bundle], command: [cameras]}

  merge:
    <<: *container
    entrypoint: [covey-merge]
    # It starts as root, and becomes the owner of this file before it merges.
    user: "0:0"
    cap_add: [CHOWN, SETGID, SETUID]
    network_mode: none
    depends_on: [robot0, robot1, robot2, robot3]
    volumes:
      - ${COVEY_OUT:-./covey-out}:/result
      - ./docker-compose.yml:/owner:ro
      - robot0:/members/robot0:ro
      - robot1:/members/robot1:ro
      - robot2:/members/robot2:ro
      - robot3:/members/robot3:ro
      - server:/members/server:ro

networks:
  default: {internal: true}

# In memory, and emptied when the last container that mounts one ends. So a checkpoint outlives its
# member, as merge still runs, and every `up` is a new mission.
volumes:
  robot0: &memory
    driver_opts: {type: tmpfs, device: tmpfs, o: "uid=10001,gid=10001,mode=755"}
  robot1: *memory
  robot2: *memory
  robot3: *memory
  server: *memory
