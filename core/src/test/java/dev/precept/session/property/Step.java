package dev.precept.session.property;

import java.util.function.Consumer;

/** One thing that an application does. It names things by their uid, so that it can run in either world. */
record Step(String description, Consumer<World> action) {}
