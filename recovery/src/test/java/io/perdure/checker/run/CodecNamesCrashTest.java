package io.perdure.checker.run;

import static org.assertj.core.api.Assertions.assertThat;

import io.perdure.checker.machine.Cache;
import io.perdure.checker.machine.SimulatedMedium;
import io.perdure.checker.model.Setup;
import io.perdure.checker.subject.PoolSubject;
import io.perdure.engine.Engine;
import io.perdure.engine.structure.Structure;
import io.perdure.engine.type.StructureType;
import io.perdure.recovery.Recovery;
import io.perdure.recovery.StructureTypes;
import io.perdure.recovery.Verifier;
import io.perdure.runtime.format.CatalogEntry;
import io.perdure.runtime.format.CodecNames;
import io.perdure.runtime.format.Findings;
import io.perdure.runtime.format.Image;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Loses the power at every step of recording and replacing the names of codecs. The checker's
 * programs use no codecs.
 */
class CodecNamesCrashTest extends PowerLosses {
  private static final int CAPACITY = 8192;
  private static final int IMAGES_PER_STEP = 8;

  private final SplittableRandom random = new SplittableRandom(1);
  private CodecNames before = CodecNames.NONE;
  private CodecNames after = CodecNames.NONE;

  static Stream<StructureType<?>> types() {
    return StructureTypes.all().stream().filter(type -> type.family().hasCodecs());
  }

  @ParameterizedTest
  @MethodSource("types")
  void eachNameIsTheOldOneOrTheNewAndStaysOnceItIsRecorded(StructureType<?> type) {
    long[] words = new long[CAPACITY / Long.BYTES];
    PoolSubject.of("bytes:PL:trace:").create(boot(words));
    cache = new Cache(words);
    SimulatedMedium medium = boot(words);
    medium.monitor = this;

    try (Engine engine = Recovery.open(medium, CAPACITY)) {
      Structure map = engine.findOrCreate("map", type);
      record(engine, map, new CodecNames("string", "enum(A)"));
      record(engine, map, new CodecNames("string", "é".repeat(150)));
      record(engine, map, new CodecNames("enum(B)", "long"));
      // The values take the piece that the keys have just given up.
      record(engine, map, new CodecNames("enum(B,C)", "x".repeat(224)));
      engine.drop("map");
      before = CodecNames.NONE;
      after = CodecNames.NONE;
      record(engine, engine.findOrCreate("map", type), new CodecNames("enum(D)", "enum(E)"));
    }
    crash();
  }

  private void record(Engine engine, Structure map, CodecNames names) {
    after = names;
    engine.updateCodecNames(map, _ -> names);
    before = names;
    crash();
  }

  @Override
  void crash() {
    for (int i = 0; i < IMAGES_PER_STEP; i++) {
      long[] words = cache.image(Images.randomPowerLoss(cache, random).losses());
      Image image = new Image(boot(words), Findings.STRICT);
      Verifier.verify(image, Findings.STRICT);
      for (CatalogEntry entry : image.catalog().entries()) {
        CodecNames found = image.catalog().codecs().get(entry);
        assertThat(found.keys()).isIn(before.keys(), after.keys());
        assertThat(found.values()).isIn(before.values(), after.values());
      }
    }
  }

  private static SimulatedMedium boot(long[] words) {
    return new SimulatedMedium(words, CAPACITY, Setup.PLAIN, 1);
  }
}
