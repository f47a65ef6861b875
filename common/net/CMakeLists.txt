covey_library(net SOURCES ledger.cc mailbox.cc memory_network.cc PUBLIC covey_base Threads::Threads)
