covey_library(net
  SOURCES address.cc blackouts.cc credentials.cc delivery.cc emulator.cc envelope.cc inquiry.cc
          ledger.cc link.cc loopback.cc mailbox.cc memory_network.cc network_thread.cc newest.cc
          node.cc peer_channel.cc receiver.cc resolver.cc route.cc sender.cc session.cc
          socket_host.cc
          datagram/block_receiver.cc datagram/block_sender.cc datagram/cipher.cc
          datagram/congestion_control.cc datagram/datagram_link.cc datagram/datagram_peer.cc
          datagram/datagram_transport.cc datagram/erasure_code.cc datagram/frame.cc
          datagram/handshake.cc datagram/received_log.cc datagram/sent_log.cc datagram/sessions.cc
          datagram/udp_sockets.cc
          membership/config_mismatches.cc membership/heartbeat.cc membership/heartbeat_tracker.cc
          membership/link_state_table.cc membership/membership.cc membership/shared_config.cc
          membership/contact_search.cc membership/link_state_exchange.cc
          membership/seal_handshake.cc
          tcp/connect_probe.cc tcp/kernel_loss.cc tcp/sockets.cc tcp/tcp_peer.cc
          tcp/tcp_transport.cc
  PUBLIC covey_base covey_os Threads::Threads
  PRIVATE covey_proto Boost::headers ISAL PkgConfig::Sodium PkgConfig::ZeroMQ)
set_source_files_properties(tcp/kernel_loss.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
