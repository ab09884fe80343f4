<panningConfiguration dimension="3" infinite="false">
<loudspeaker id="L" channel="1"><polar az="30" el="0" r="2"/></loudspeaker>
<loudspeaker id="R" channel="3"><cart x="1" y="-1" z="0.5"/></loudspeaker>
<virtualspeaker id="V"><cart x="0" y="0" z="-1"/></virtualspeaker>
<subwoofer channel="2"/>
</panningConfiguration>
