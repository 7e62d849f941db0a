import org.jspecify.annotations.NullMarked;

/** The four maps of blocks, and the three maps of release 1.0. */
@NullMarked
module io.perdure.maps {
  requires static org.jspecify;
  requires io.perdure.engine;

  exports io.perdure.maps.blocks to
      io.perdure.recovery,
      io.perdure.store,
      io.perdure.cli;
  exports io.perdure.maps.bytes to
      io.perdure.recovery,
      io.perdure.store,
      io.perdure.cli;
  exports io.perdure.maps.hash to
      io.perdure.recovery,
      io.perdure.store,
      io.perdure.cli;
  exports io.perdure.maps.ordered to
      io.perdure.recovery,
      io.perdure.store,
      io.perdure.cli;
}
