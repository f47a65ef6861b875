covey_library(net
  SOURCES address.cc blackouts.cc delivery.cc emulator.cc envelope.cc inquiry.cc ledger.cc link.cc
          loopback.cc mailbox.cc memory_network.cc network_thread.cc newest.cc node.cc receiver.cc
          resolver.cc sender.cc session.cc socket_host.cc sockets.cc
          membership/config_mismatches.cc membership/heartbeat.cc membership/heartbeat_tracker.cc
          membership/link_state_table.cc membership/membership.cc membership/shared_config.cc
          membership/contact_search.cc membership/link_state_exchange.cc
          membership/seal_handshake.cc
  PUBLIC covey_base covey_os Threads::Threads
  PRIVATE covey_proto Boost::headers PkgConfig::ZeroMQ)
