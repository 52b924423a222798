package dev.betastream.records;

import org.apache.avro.specific.SpecificRecordBase;
import org.apache.avro.util.ClassSecurityValidator;
import org.jspecify.annotations.NullMarked;

/**
 * The base class of the generated records. Avro reads and writes only classes that it has been told
 * to trust, so loading any record tells it to trust this package's records, and nothing else.
 */
@NullMarked
public abstract class TrustedRecord extends SpecificRecordBase {
  private static final long serialVersionUID = 1;

  static {
    ClassSecurityValidator.setGlobal(
        ClassSecurityValidator.composite(
            ClassSecurityValidator.getGlobal(), TrustedRecord.class::isAssignableFrom));
  }

  TrustedRecord() {}
}
