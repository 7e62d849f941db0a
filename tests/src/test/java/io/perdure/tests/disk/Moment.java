package io.perdure.tests.disk;

/** What a power cut is aimed at, or has hit. It may hit several. The cuts aim in this order. */
enum Moment {
  UPDATES("in updates"),
  SWEEP("in the sweep"),
  BATCH("in a batch"),
  CHECKPOINT("in a checkpoint"),
  WRAPPED("with a wrapped ring"),
  PAGES("while pages were dropped"),
  REPLAY("in replay after a kill"),
  RECOVERY("later in opening"),
  SYNCED("just after sync()"),
  MOVE("while the log moved"),
  GROWTH("in growth"),
  COMPACTION("in compaction"),
  SHORTENING("while the file was shortened"),
  DROP("in a drop"),
  IDLE("when nearly idle"),
  CLOSING("in closing");

  private final String words;

  Moment(String words) {
    this.words = words;
  }

  @Override
  public String toString() {
    return words;
  }
}
