covey_library(net
  SOURCES address.cc delivery.cc emulator.cc envelope.cc ledger.cc link.cc mailbox.cc
          memory_network.cc network_thread.cc newest.cc receiver.cc sender.cc socket_transport.cc
          sockets.cc
  PUBLIC covey_base Threads::Threads
  PRIVATE covey_proto Boost::headers PkgConfig::ZeroMQ)
