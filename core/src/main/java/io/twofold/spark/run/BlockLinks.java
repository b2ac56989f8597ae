package io.twofold.spark.run;

import io.twofold.protocols.Channel;
import io.twofold.protocols.material.Material;
import io.twofold.spark.channel.Lane;
import io.twofold.spark.triples.StageSupply;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import java.util.function.ObjIntConsumer;
import org.apache.commons.lang3.exception.ExceptionUtils;

/** The links of one block in a lane, and the traffic that has gone over them. */
final class BlockLinks implements BatchLinks {
  private final Lane lane;
  private final Lane.Port port;
  private final StageSupply.Source source;
  private final int block;
  private final LongAdder bytes;
  private final LongAdder dealerBytes;

  /** Those of the further threads of {@link #inParallel}. */
  private final List<BlockLinks> helpers = new ArrayList<>();

  BlockLinks(Lane lane, Lane.Port port, StageSupply.Source source, int block) {
    this(lane, port, source, block, new LongAdder(), new LongAdder());
  }

  private BlockLinks(
      Lane lane,
      Lane.Port port,
      StageSupply.Source source,
      int block,
      LongAdder bytes,
      LongAdder dealerBytes) {
    this.lane = lane;
    this.port = port;
    this.source = source;
    this.block = block;
    this.bytes = bytes;
    this.dealerBytes = dealerBytes;
  }

  Traffic traffic() {
    return new Traffic(bytes.sum(), dealerBytes.sum());
  }

  @Override
  public Channel channel(long batch) {
    return port.channel(block, batch, bytes::add);
  }

  @Override
  public Material material(long batch) {
    return source.material(batch, dealerBytes::add);
  }

  @Override
  public void flush() {
    port.flush();
    helpers.forEach(BlockLinks::flush);
  }

  @Override
  public void inParallel(int parts, int threads, ObjIntConsumer<BatchLinks> work) {
    AtomicInteger next = new AtomicInteger();
    AtomicReference<Throwable> firstError = new AtomicReference<>();
    Consumer<BlockLinks> takeParts =
        links -> {
          try {
            for (int part = next.getAndIncrement(); part < parts; part = next.getAndIncrement()) {
              work.accept(links, part);
            }
          } catch (Throwable e) {
            firstError.compareAndSet(null, e);
            next.set(parts);
            lane.cancel();
          }
        };
    List<Thread> started = new ArrayList<>();
    for (int i = 0; i < Math.min(parts, threads) - 1; i++) {
      if (i == helpers.size()) {
        helpers.add(new BlockLinks(lane, lane.port(), source, block, bytes, dealerBytes));
      }
      BlockLinks helper = helpers.get(i);
      started.add(Threads.start(i, () -> takeParts.accept(helper)));
    }
    takeParts.accept(this);
    started.forEach(Threads::join);
    if (firstError.get() != null) {
      throw ExceptionUtils.<RuntimeException>rethrow(firstError.get());
    }
  }
}
