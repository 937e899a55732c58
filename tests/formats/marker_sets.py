"""Markers stuck on a puppet, under the labels of several marker sets."""

# Each marker's joint and its offset from it on the left side, in metres.
_PLACES = (
    ("pelvis", (0.12, 0.02, 0.06)), ("pelvis", (0.05, 0.03, -0.13)), ("shoulder_top", (0.14, 0.055, 0)),
    ("elbow", (0, 0.037, 0)), ("wrist", (0, 0, 0.03)), ("wrist", (0, 0, -0.03)), ("knee", (0.055, 0, 0)),
    ("ankle", (0.04, 0, 0)), ("toe", (0, 0.02, 0)), ("head", (0.06, 0.1, 0.08)), ("head", (0.06, 0.1, -0.08)),
)  # fmt: skip
SETS = {
    "Plug-in Gait": "#ASI #PSI #SHO #ELB #WRA #WRB #KNE #ANK #TOE #FHD #BHD",
    "Vicon Shogun": "#FWT #BWT #TSH #ELB #IWR #OWR #KNE #ANK #TOE #FHD #BHD",
    "OptiTrack": "Waist#Front Waist#Back #ShoulderTop #ElbowOut #WristIn #WristOut #KneeOut #AnkleOut #ToeIn "
    "Head# Aux#",
    "anatomical": "#_IAS #_IPS #_SAE #_HLE #_RSP #_USP #_FLE #_FAL #_FM2 #_HDF #_HDB",
    "Helen Hayes": "#.ASIS #.PSIS #.Shoulder #.Elbow #.Wrist.Lat #.Wrist.Med #.Knee #.Ankle #.Toe #.Temple #.Aux",
    "Human Body Model": "#ASIS #PSIS #SHO #LEE #LW #MW #LEK #LM #TOE #HEAD #Aux",
    "Xsens": "p@ASI p@CSI p@Acromion p@ArmLatEpicondyle p@RadialStyloid p@UlnarStyloid p@KneeLatEpicondyle "
    "p@LatMalleolus p@Toe p@Auricularis p@Aux",
    "gait2392": "#.ASIS #.PSIS #.Acromium #.Elbow #.Wrist.Lat #.Wrist.Med #.Knee.Lat #.Ankle.Lat "
    "#.Toe.Tip #.Temple #.Aux",
    "KIT": "#ASI #PSI #SHO #AEL #WTS #WPS #KNE #ANK #TOE #FHD #BHD",
    "ISB": "#ASIS #PSIS #AC #EL #RS #US #LK #LM #TOE #TEMP #Aux",
    "Davis": "#_asis #_psis #_should #_elbow #_wrist #_wrist_med #_knee_1 #_mall #_met #_ear #_aux",
    "spelt out": "AnteriorSuperiorIliacSpine# PosteriorSuperiorIliacSpine# Acromion# LateralHumeralEpicondyle# "
    "RadialStyloidProcess# UlnarStyloid# LateralFemoralEpicondyle# LateralMalleolus# TarsalMetaHead1# Temple# Aux#",
    "short waists": "#_F_WAIST #_B_WAIST #_SHOULDER #_ELBOW #_OUTWRIST #_INWRIST #_OUTKNEE #_ANK #_TOETIP #_EAR #_AUX",
    "CAST": "#ASIS #PSIS #ACR #LELB #RAD #ULN #LE #LM #FM1 #HeadF #HeadB",
    "IOR": "#_ASIS #_PSIS #_AC #_HLE #_RS #_US #_LE #_LM #_FM #_HEAD #_Aux",
    "Hamner": "#ASI #PSI #ACR #LEL #FAradius #FAulna #LFC #LMAL #TOE #FHD #BHD",
    "Rx and Lx": "#xAsis #xPsis #xShould #xElbow #xWrist #xUlna #xLatCon #xLatMal #xToe1 #xCheek #xAux",
    "side last": "ASIS# PSIS# ACROM# ELBLAT# STYRAD# STYULN# KNELAT# MALLAT# TOE# HEADFRONT# HEADBACK#",
    "cut off": "#.ASI #.PSI #.Shou #.Elbo #.Radi #.Ulna #.Kne #.Ankl #.Toe #.Fron #.Aux",
    "side between": "FrontWaist_#_1 BackWaist_#_1 Top_#_Shoulder Lat_#_Elbow Out_#_Wrist In_#_Wrist Lat_#_Knee "
    "Lat_#_Ankle Toe_# Front_#_Head Back_#_Head",
    "OpenCap": "#.ASIS_study #.PSIS_study #_shoulder_study #_lelbow_study #_lwrist_study #_mwrist_study #_knee_study "
    "#_ankle_study #_toe_study #Ear #Aux",
}


def markers_on(puppet, labels=SETS["Plug-in Gait"], prefix=""):
    keys = []
    for side, x in (("left", 1), ("right", -1)):
        for label, (joint, offset) in zip(labels.split(), _PLACES, strict=True):
            keys.append(prefix + label.replace("#", side[0].upper()).replace("@", side.title()))
            parent = joint if joint in puppet.nodes else f"{side}_{joint.replace('shoulder_top', 'clavicle')}"
            puppet = puppet.with_leaf(keys[-1], parent, (x * offset[0], *offset[1:]))
    return dict(zip(keys, puppet.positions(keys).transpose(1, 0, 2), strict=True))
