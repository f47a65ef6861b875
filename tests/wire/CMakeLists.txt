covey_test(wire SOURCES wire_test.cc LINK covey_wire)
