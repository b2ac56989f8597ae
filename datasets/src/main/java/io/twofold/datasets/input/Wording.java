package io.twofold.datasets.input;

import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;

/** What the words of a cell say about its row. They only support what its numbers and shape say. */
final class Wording {
  private static final int LONGEST_LABEL = 60;

  private static final Set<String> TOTALS =
      words(
          """
          total totals subtotal subtotals grandtotal sum totaux totale totali subtotale totales
          totais totaal subtotaal eindtotaal summe gesamt insgesamt gesamtsumme zwischensumme
          gesamtergebnis zusammen suma soma somme summa totalt yhteensä razem ogółem celkem spolu
          összesen ukupno skupaj kokku toplam jumlah итого всего итог разом всього общо σύνολο
          合計 合计 総計 总计 總計 小計 小计 総数 합계 총계 소계 المجموع الإجمالي
          """);

  /** What stands beside a word for a total in "Grand total" or "Total général". */
  private static final Set<String> QUALIFIERS =
      words("grand sub sous général general geral generale gran genel общий");

  private static final Set<String> WHOLES =
      words("all overall ensemble alle tous todos tutti ergebnis result");

  private static final Set<String> MEANS =
      words("mean average avg mittelwert durchschnitt moyenne promedio media média gemiddelde");

  private static final String NOTE_WORD =
      "(?iu:(?:data )?(?:sources?|notes?|footnotes?|n\\.?b|remarks?|legend|units?|copyright"
          + "|(?:last )?updated?|generated|exported|extracted|created|quellen?|anmerkung(?:en)?"
          + "|hinweise?|stand|fuentes?|notas?|fontes?|bron|källa|kilde|źródło|источник"
          + "|примечание|出典|資料|资料来源|来源|注))";
  private static final Pattern NOTE_HEADING =
      Pattern.compile(NOTE_WORD + " ?[:：].*", Pattern.DOTALL);
  private static final Pattern NOTE_START =
      Pattern.compile(
          "(?s)(?:[*#©†‡¹²³]|//|[-=_]{3}|\\(c\\) |[(\\[]?(?:\\d\\d?|[a-z])[)\\]] ).*|"
              + NOTE_WORD
              + "(?: \\d.*)?");
  private static final Pattern SENTENCE =
      Pattern.compile(
          "(?s)(?:\\S+ ){2,}(?:\\p{Ll}\\S*|\\S*[\\d.])|.*\\d.* \\S+ \\S+|(?:\\S+ ){6}.*");

  /** How a cell names its row, from the weakest sign of a total to the strongest. */
  enum Label {
    NONE,
    /** "Average". */
    MEAN,
    /** "North total" and "All regions", but also "Total knee replacement". */
    MENTIONS_TOTAL,
    /** "Total" or "Grand total", and nothing else. */
    TOTAL
  }

  /** How much the first cell of a row reads as a note. */
  enum Note {
    NONE,
    /** "Figures are provisional". */
    SENTENCE,
    /** "* estimated", "(1) revised" or "Footnotes". */
    MARKED,
    /** "Source: the office". */
    HEADED
  }

  private Wording() {}

  static Label label(String text) {
    if (text.length() > LONGEST_LABEL) {
      return Label.NONE;
    }
    boolean total = false;
    boolean whole = false;
    boolean other = false;
    String lower = text.toLowerCase(Locale.ROOT);
    // Every text of every row comes here, so the words are found without a regular expression.
    int from = 0;
    for (int i = 0; i <= lower.length(); i++) {
      char c = i < lower.length() ? lower.charAt(i) : ' ';
      if (!Character.isLetter(c)) {
        other |= Character.isDigit(c);
        if (i > from) {
          String word = lower.substring(from, i);
          total |= TOTALS.contains(word);
          whole |= WHOLES.contains(word);
          other |= !TOTALS.contains(word) && !QUALIFIERS.contains(word);
        }
        from = i + 1;
      }
    }
    if (total || whole) {
      return other ? Label.MENTIONS_TOTAL : Label.TOTAL;
    }
    return MEANS.contains(lower) ? Label.MEAN : Label.NONE;
  }

  /** Of a row that has numbers or dates, only a heading makes a note. */
  static Note note(String text, boolean besideValues) {
    boolean colon = text.indexOf(':') >= 0 || text.indexOf('：') >= 0;
    if (colon && NOTE_HEADING.matcher(text).matches()) {
      return Note.HEADED;
    }
    if (besideValues) {
      return Note.NONE;
    }
    String start = text.substring(0, Math.min(text.length(), 200));
    if (NOTE_START.matcher(start).matches() || text.endsWith(":")) {
      return Note.MARKED;
    }
    return text.contains(": ") || SENTENCE.matcher(start).matches() ? Note.SENTENCE : Note.NONE;
  }

  private static Set<String> words(String text) {
    return Set.of(text.strip().split("\\s+", -1));
  }
}
