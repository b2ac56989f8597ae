package io.twofold.spark.storage;

import java.io.IOException;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.apache.commons.lang3.SerializationUtils;
import org.apache.hadoop.conf.Configuration;
import org.jspecify.annotations.Nullable;

/**
 * Hadoop's settings on their way to tasks. Spark's own wrapper takes milliseconds each way, for
 * each task; this one is packed once, and unpacked only if a task leaves the local disk.
 */
final class PortableConfiguration implements Serializable {
  private static final long serialVersionUID = 1L;

  private transient @Nullable Configuration value;
  private byte @Nullable [] packed;

  PortableConfiguration(Configuration value) {
    this.value = value;
  }

  synchronized Configuration value() {
    if (value == null) {
      Map<String, String> settings = SerializationUtils.deserialize(Objects.requireNonNull(packed));
      Configuration unpacked = new Configuration(/* loadDefaults= */ false);
      settings.forEach(unpacked::set);
      value = unpacked;
    }
    return value;
  }

  private synchronized void writeObject(ObjectOutputStream out) throws IOException {
    if (packed == null) {
      HashMap<String, String> settings = new HashMap<>();
      value().forEach(setting -> settings.put(setting.getKey(), setting.getValue()));
      packed = SerializationUtils.serialize(settings);
    }
    out.defaultWriteObject();
  }
}
