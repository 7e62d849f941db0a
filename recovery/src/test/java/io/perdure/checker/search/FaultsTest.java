package io.perdure.checker.search;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Takes each repair out in turn, and sees the checker find the fault. */
class FaultsTest {
  private static final String LOST = "violates durable linearizability";

  @TempDir Path folder;

  @Test
  void paper1RemoveReturnsBeforeItsUnlinkIsDurable() throws Exception {
    String persist = "persistIfDirty(guard, pred, memory.load(pred + Node.NEXT));";

    assertThat(report("PD:PF", "lists.linked.PhysicalDeleteList", persist, "")).contains(LOST);
  }

  @Test
  void paper2HelpingNeverStarts() throws Exception {
    assertThat(
            report(
                "PD:PF",
                "lists.linked.PhysicalDeleteList",
                "helpRemove(guard, node, link);",
                "helpRemove(guard, node, Link.target(link));"))
        .contains("violates progress");
  }

  @Test
  void paper3PersistConfirmsAnUnflushedLink() throws Exception {
    assertThat(
            report(
                "PD:PF",
                "lists.linked.Links",
                "confirm(node, link, witness);",
                "confirm(node, link, witness(node));"))
        .contains(LOST);
  }

  @Test
  void paper3InASingleWordLinkWithoutAVersion() throws Exception {
    assertThat(
            report(
                "PD-S:PF",
                "lists.linked.LinkAndPersist",
                "return (link + (1L << Link.STAMP_SHIFT)) & Link.STAMP;",
                "return 0;"))
        .contains(LOST);
  }

  @Test
  void paper4HelperFlushesOnlyTheLink() throws Exception {
    assertThat(
            report(
                "PD:PF",
                "lists.linked.DoubleWordLinks",
                "if (Link.isIflagged(link)) {",
                """
                if (Link.isIflagged(link) && StackWalker.getInstance().walk(
                    frames -> frames.anyMatch(frame -> frame.getMethodName().equals("tryInsert")))) {
                """))
        .containsPattern("violates (recovery|durable)")
        .contains("pauses before", "keeps what it held");
  }

  @Test
  void paper5RecoveryAlwaysRollsAnInsertBack() throws Exception {
    String proof = "DoubleWordLinks.isIntended(memory, link, old)";

    assertThat(Fault.report(folder, 3, "PD:PF:trace", "lists.linked.LinkRecovery", proof, "false"))
        .contains(LOST);
  }

  @Test
  void paper5RecoveryAlwaysFollowsAnInsert() throws Exception {
    String proof = "DoubleWordLinks.isIntended(memory, link, old)";

    assertThat(report("PD:PF", "lists.linked.LinkRecovery", proof, "true"))
        .containsPattern("violates (recovery|durable)")
        .contains("keeps what it held");
  }

  @Test
  void aFlagThatRecoveryLeavesTakesEffectLater() throws Exception {
    // With some seeds another oracle objects first.
    assertThat(
            Fault.report(
                folder,
                8,
                "PD:PF:trace",
                "lists.linked.LinkRecovery",
                "link == node &&",
                "(link & ~(Link.DFLAG | Link.MARK)) == node &&"))
        .contains("violates no effect after recovery");
  }

  @Test
  void aNodeThatIsNeverRetiredLeaks() throws Exception {
    assertThat(report("LD:PL", "lists.linked.LogicalDeleteList", "guard.lines.retire(curr);", ""))
        .contains("belong to no structure");
  }

  @Test
  void aNodeThatIsFreedAtOnceIsUsedAfterwards() throws Exception {
    assertThat(
            report(
                "LD:PL",
                "lists.linked.LogicalDeleteList",
                "guard.lines.retire(curr);",
                "guard.lines.discard(curr);"))
        .contains("use after free");
  }

  @Test
  void aNodeThatIsRetiredTwiceIsNoticed() throws Exception {
    String retire = "guard.lines.retire(curr);";
    assertThat(report("LD:PL", "lists.linked.LogicalDeleteList", retire, retire + retire))
        .contains("freed twice");
  }

  @Test
  void aLineThatIsHandedOutTwiceIsNoticed() throws Exception {
    assertThat(
            report(
                "LF:PL",
                "runtime.alloc.SlotCache",
                "recent[count] = extent;",
                "recent[count] = extent; giveBack(extent);"))
        .containsPattern("violates memory safety|held free lines");
  }

  @Test
  void aPersistenceFreeSearchThatHelpsIsNoticed() throws Exception {
    assertThat(
            report(
                "PD:PF",
                "lists.linked.PersistentLinkList",
                "node = persistenceFree(guard, key);",
                "node = persistLast(guard, key);"))
        .contains("violates persistence-free search");
  }

  @Test
  void aFailureWhileTheEarlierPoolIsFilledHasATrace() throws Exception {
    assertThat(report("LF:PL", "engine.nodes.Node", "(long) id << Integer.SIZE;", "(long) id;"))
        .contains("while the checker fills its first pool, violates", "calls insert(")
        .contains("damage: in 'checked'")
        .doesNotContain("salvage");
  }

  @Test
  void aFailureOfCreationIsAViolation() throws Exception {
    assertThat(
            report(
                "LF:PL",
                "runtime.format.Header",
                "memory.store(VERSION, PLAIN_FORMAT);\n    memory.store(GEOMETRY",
                "memory.store(GEOMETRY"))
        .contains("violates recovery", "fails its checksum")
        .doesNotContain("salvage");
  }

  @Test
  void aFaultOfTheLogIsFoundAndRepeats() throws Exception {
    assertThat(report("LF:PL", "runtime.log.LoggedMemory", "if (!buffered)", "if (false)"))
        .contains("in sync mode, violates", "the power fails");
  }

  @Test
  void aTransactionThatMissesAChangeSeesWhatNeverExisted() throws Exception {
    String announce = "watchers.announce(this, order, key, !op.removes(), value, true);";

    assertThat(report("hash+tx:PL", "maps.blocks.BlockTree", announce, ""))
        .contains("violates opacity", "calls transact(")
        .containsPattern("its function (reads|misses a key)");
  }

  private String report(String list, String type, String correct, String faulty) throws Exception {
    return Fault.report(folder, 1, list + ":trace", type, correct, faulty);
  }
}
