covey_library(net
  SOURCES address.cc beat.cc blackouts.cc delivery.cc dissent.cc emulator.cc envelope.cc inquiry.cc
          ledger.cc link.cc mailbox.cc membership.cc memory_network.cc network_thread.cc newest.cc
          node.cc pulse.cc receiver.cc resolver.cc roll.cc sender.cc session.cc socket_host.cc
          sockets.cc terms.cc
  PUBLIC covey_base Threads::Threads
  PRIVATE covey_proto Boost::headers PkgConfig::ZeroMQ)
