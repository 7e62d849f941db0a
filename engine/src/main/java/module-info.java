import org.jspecify.annotations.NullMarked;

/** The open store, and the interface that each kind of structure implements. */
@NullMarked
module io.perdure.engine {
  requires static org.jspecify;
  requires transitive io.perdure.runtime;
  requires org.slf4j;

  exports io.perdure.engine to
      io.perdure.maps,
      io.perdure.recovery,
      io.perdure.store,
      io.perdure.cli;
  exports io.perdure.engine.nodes to
      io.perdure.lists,
      io.perdure.maps,
      io.perdure.recovery,
      io.perdure.cli;
  exports io.perdure.engine.structure to
      io.perdure.lists,
      io.perdure.maps,
      io.perdure.recovery,
      io.perdure.store,
      io.perdure.cli;
  exports io.perdure.engine.type to
      io.perdure.lists,
      io.perdure.maps,
      io.perdure.recovery,
      io.perdure.store,
      io.perdure.cli;
}
