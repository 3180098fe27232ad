<!DOCTYPE log [<!ELEMENT log ANY><!ELEMENT title (#PCDATA)><!ELEMENT para (#PCDATA)><!ELEMENT note (#PCDATA)><!ELEMENT chapter (#PCDATA)>]>
<log><title>Keeping a weather log</title
><para>A log is only as good as its habits. Read the instruments at the same hour each day, write the
  figures down at once, and never correct an old entry except by adding a new one beside it.</para
><para>The pages that follow describe a routine for one person with a thermometer, a rain gauge and ten
  minutes to spare before breakfast.</para
><title>Reading the gauge</title
><para>Hold the tube upright with the water at the level of your eye, and read the bottom of the curve.
  Empty it afterwards, even when it holds only a trace, or tomorrow will be credited with the rain
  of today.</para
><note>After a frost, bring the gauge indoors and let the ice melt by itself. Warm water is quicker, but
  its volume must be measured and taken off again, and that is where most errors of winter come
  from.</note
><para>Snow is recorded twice: as a depth on level ground, and as the water that it melts to.</para
><title>Reading the thermometer</title
><para>Open the screen from the shaded side and read before your own warmth arrives. Note the highest and
  the lowest marks, then reset both and check that they agree with the present temperature. If they
  differ by more than half a degree, the column has parted and the instrument needs to be shaken
  down. Write that in the margin, so that whoever uses the log later knows which days to doubt.</para
><chapter>At the end of the month</chapter
><para>Add up the rain, average the temperatures, and count the days of frost. Then do the sums again from
  the bottom of the page upwards.</para
><note>A missing day stays missing. Leave its line empty, and divide by the days that were really read.</note
></log>
