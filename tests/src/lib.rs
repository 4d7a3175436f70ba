//! Tests that go through the real libGL and a real X server.
