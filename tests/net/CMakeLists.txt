covey_library(test_relay SOURCES relay.cc PUBLIC covey_net)
covey_library(test_datagrams SOURCES datagram_pair.cc PUBLIC covey_net PRIVATE PkgConfig::ZeroMQ)
covey_test(net SOURCES blackouts_test.cc curve_test.cc datagram_guards_test.cc datagram_test.cc
                       link_test.cc transport_test.cc udp_test.cc
           LINK covey_test_datagrams covey_test_relay PkgConfig::ZeroMQ)
