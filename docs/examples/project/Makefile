# An ordinary build, which knows nothing of memoize.
CXXFLAGS = -O2 -MMD -MP

book: src/main.o libpricing.a
	$(CXX) $^ $(LDLIBS) -o $@

libpricing.a: src/pricing.o
	$(AR) rcs $@ $^

-include src/*.d
