package io.twofold.cli;

import java.io.IOException;
import java.lang.reflect.Executable;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.xbean.asm9.ClassReader;
import org.apache.xbean.asm9.ClassVisitor;
import org.apache.xbean.asm9.Handle;
import org.apache.xbean.asm9.MethodVisitor;
import org.apache.xbean.asm9.Opcodes;
import org.apache.xbean.asm9.Type;

/** Resolves every class, method and field that Twofold's classes in a jar use, as the JVM would. */
final class Linkage {
  private final ClassLoader loader;
  private final Set<String> missing = new TreeSet<>();
  private final Set<String> seen = new HashSet<>();

  private Linkage(ClassLoader loader) {
    this.loader = loader;
  }

  /** What a Spark with these jars lacks; empty if the jar links against it. */
  static Set<String> missing(Path jar, List<Path> spark) throws IOException {
    List<URL> urls = new ArrayList<>();
    for (Path each : Stream.concat(spark.stream(), Stream.of(jar)).toList()) {
      urls.add(each.toUri().toURL());
    }
    try (URLClassLoader loader =
            new URLClassLoader(urls.toArray(URL[]::new), ClassLoader.getPlatformClassLoader());
        JarFile classes = new JarFile(jar.toFile())) {
      Linkage linkage = new Linkage(loader);
      for (JarEntry entry : Collections.list(classes.entries())) {
        if (entry.getName().matches("io/twofold/(?!shaded/).*\\.class")) {
          linkage.check(new ClassReader(classes.getInputStream(entry)));
        }
      }
      return linkage.missing;
    }
  }

  private void check(ClassReader reader) {
    resolve(reader.getClassName(), reader.getClassName(), Linkage::implementsAll);
    MethodVisitor code =
        new MethodVisitor(Opcodes.ASM9) {
          @Override
          public void visitTypeInsn(int opcode, String type) {
            resolve(type, type, found -> true);
          }

          @Override
          public void visitLdcInsn(Object constant) {
            if (constant instanceof Type type && type.getSort() == Type.OBJECT) {
              visitTypeInsn(0, type.getInternalName());
            }
          }

          @Override
          public void visitFieldInsn(int opcode, String owner, String name, String descriptor) {
            resolve(
                owner,
                owner + "." + name + " " + descriptor,
                type -> hasField(type, name, descriptor));
          }

          @Override
          public void visitMethodInsn(
              int opcode, String owner, String name, String descriptor, boolean onInterface) {
            resolve(
                owner,
                owner + "." + name + descriptor,
                type -> type.isInterface() == onInterface && hasMethod(type, name, descriptor));
          }

          @Override
          public void visitInvokeDynamicInsn(
              String name, String descriptor, Handle bootstrap, Object... arguments) {
            for (Object argument : arguments) {
              if (argument instanceof Handle target && target.getTag() > Opcodes.H_PUTSTATIC) {
                visitMethodInsn(
                    0, target.getOwner(), target.getName(), target.getDesc(), target.isInterface());
              }
            }
          }
        };
    reader.accept(
        new ClassVisitor(Opcodes.ASM9) {
          @Override
          public MethodVisitor visitMethod(
              int access, String name, String descriptor, String signature, String[] thrown) {
            return code;
          }
        },
        0);
  }

  private void resolve(String owner, String what, Predicate<Class<?>> fits) {
    if (owner.startsWith("java/") || owner.startsWith("[") || !seen.add(what)) {
      return;
    }
    try {
      if (!fits.test(Class.forName(owner.replace('/', '.'), false, loader))) {
        missing.add(what);
      }
    } catch (ClassNotFoundException | LinkageError e) {
      missing.add(what + ": " + e);
    }
  }

  private static Stream<Class<?>> hierarchy(Class<?> type) {
    Stream<Class<?>> above =
        Stream.concat(Stream.ofNullable(type.getSuperclass()), Stream.of(type.getInterfaces()));
    return Stream.concat(Stream.of(type), above.flatMap(Linkage::hierarchy)).distinct();
  }

  private static boolean hasField(Class<?> type, String name, String descriptor) {
    return hierarchy(type)
        .flatMap(each -> Stream.of(each.getDeclaredFields()))
        .anyMatch(
            field ->
                field.getName().equals(name)
                    && Type.getDescriptor(field.getType()).equals(descriptor));
  }

  private static boolean hasMethod(Class<?> type, String name, String descriptor) {
    if (name.equals("<init>")) {
      return Stream.of(type.getDeclaredConstructors())
          .anyMatch(each -> Type.getConstructorDescriptor(each).equals(descriptor));
    }
    return Stream.concat(hierarchy(type), Stream.of(Object.class))
        .flatMap(each -> Stream.of(each.getDeclaredMethods()))
        .anyMatch(method -> signature(method).equals(name + descriptor));
  }

  /** A later Spark may have added an abstract method to a class that Twofold extends. */
  private static boolean implementsAll(Class<?> type) {
    List<Method> methods =
        hierarchy(type).flatMap(each -> Stream.of(each.getDeclaredMethods())).toList();
    Set<String> concrete =
        methods.stream()
            .filter(method -> !isAbstract(method))
            .map(Linkage::signature)
            .collect(Collectors.toSet());
    return Modifier.isAbstract(type.getModifiers())
        || methods.stream().allMatch(method -> concrete.contains(signature(method)));
  }

  private static boolean isAbstract(Executable method) {
    return Modifier.isAbstract(method.getModifiers());
  }

  private static String signature(Method method) {
    return method.getName() + Type.getMethodDescriptor(method);
  }
}
